/** The files in the tabs. One view shows them in turn, and each keeps its own text, cursor and undo history. */
import {
  EditorState,
  type Extension,
  StateEffect,
  type Text,
  Transaction,
  type TransactionSpec,
} from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { Emitter } from "../emitter";
import { type Project, type SourceFile, uriOf } from "../project";

/** The last thing that a file's state is told before the view shows another. */
export const fileHidden = StateEffect.define();

export class OpenFile {
  /** Where the view was scrolled to when it last showed this file. */
  scroll: StateEffect<unknown> | undefined;

  name: string;
  readonly #given: { text: string; doc: Text };

  constructor(
    source: SourceFile,
    public uri: string,
    public state: EditorState,
  ) {
    this.name = source.name;
    this.#given = { text: source.text, doc: state.doc };
  }

  /** The text. An untouched file keeps the line ends that it came with, which the editor doesn't. */
  get text(): string {
    return this.state.doc.eq(this.#given.doc) ? this.#given.text : this.state.doc.toString();
  }

  get isLibrary(): boolean {
    return this.state.readOnly;
  }
}

export class Files {
  readonly view: EditorView;
  /** A file was added, renamed, removed or shown. */
  readonly tabsChanged = new Emitter();
  readonly textChanged = new Emitter<[file: OpenFile, transactions: readonly Transaction[]]>();
  readonly cursorMoved = new Emitter();
  /** The project's files, then those of the library that the user has opened. */
  all: readonly OpenFile[];
  active: OpenFile;
  /** The user's file that was shown last. */
  lastOwn: OpenFile;
  readonly #extensions: Extension[] = [];

  constructor(parent: HTMLElement) {
    this.active = this.#create({ name: "main.fip", text: "" });
    this.lastOwn = this.active;
    this.all = [this.active];
    this.view = new EditorView({
      parent,
      state: this.active.state,
      dispatchTransactions: (transactions, view) => {
        view.update(transactions);
        this.active.state = view.state;
        if (transactions.some((each) => each.docChanged)) this.textChanged.emit(this.active, transactions);
        else if (transactions.some((each) => each.selection)) this.cursorMoved.emit();
      },
    });
  }

  /** The user's files, of which there is always at least one. */
  get own(): OpenFile[] {
    return this.all.filter((file) => !file.isLibrary);
  }

  /** Finds a file by its URI. The server and the page don't escape the same characters. */
  find(uri: string): OpenFile | undefined {
    const path = decodeURIComponent(uri);
    return this.all.find((file) => decodeURIComponent(file.uri) === path);
  }

  /** Adds an extension to every file, and to those that are opened later. */
  extend(extension: Extension): void {
    this.#extensions.push(extension);
    for (const file of this.all) this.update(file, { effects: StateEffect.appendConfig.of(extension) });
  }

  /** Applies a transaction to a file, whether it is shown or not. */
  update(file: OpenFile, spec: Transaction | TransactionSpec): void {
    const transaction = spec instanceof Transaction ? spec : file.state.update(spec);
    if (file === this.active) {
      this.view.dispatch(transaction);
      return;
    }
    file.state = transaction.state;
    file.scroll = file.scroll?.map(transaction.changes);
    if (transaction.docChanged) this.textChanged.emit(file, [transaction]);
  }

  show(file: OpenFile): void {
    if (!file.isLibrary) this.lastOwn = file;
    if (file !== this.active) {
      this.view.dispatch({ effects: fileHidden.of(null) });
      this.active.scroll = this.view.scrollSnapshot();
      this.active = file;
      this.view.setState(file.state);
      if (file.scroll) this.view.dispatch({ effects: file.scroll });
      else this.view.scrollDOM.scrollTo(0, 0);
    }
    this.tabsChanged.emit();
  }

  replaceAll(project: Project): void {
    const files = project.files.map((file) => this.#create(file));
    const shown = files.find((file) => file.name === project.active) ?? files[0];
    if (!shown) throw new Error("A project needs a file.");
    this.all = files;
    this.show(shown);
  }

  add(source: SourceFile): void {
    const file = this.#create(source);
    this.all = [...this.own, file, ...this.all.filter((each) => each.isLibrary)];
    this.show(file);
  }

  /** Adds a read-only tab, without showing it. */
  addFromLibrary(source: SourceFile, uri: string): OpenFile {
    const file = this.#create(source, uri, true);
    this.all = [...this.all, file];
    return file;
  }

  rename(file: OpenFile, name: string): void {
    file.name = name;
    file.uri = uriOf(name);
    this.tabsChanged.emit();
  }

  /** Removes a file, unless it is the user's only one. */
  remove(file: OpenFile): void {
    const index = this.all.indexOf(file);
    const neighbour = this.all[index - 1] ?? this.own[1];
    if (index < 0 || !neighbour) return;
    this.all = this.all.filter((each) => each !== file);
    if (file === this.lastOwn) this.lastOwn = neighbour;
    this.show(file === this.active ? neighbour : this.active);
  }

  #create(source: SourceFile, uri = uriOf(source.name), isLibrary = false): OpenFile {
    const extensions = [EditorState.readOnly.of(isLibrary), ...this.#extensions];
    return new OpenFile(source, uri, EditorState.create({ doc: source.text, extensions }));
  }
}
