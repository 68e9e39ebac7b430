/** What the features and the controls share, and the ways in which they use the server. */
import { EditorView } from "@codemirror/view";
import type { Command, Location, TextDocumentPositionParams, WorkspaceEdit } from "vscode-languageserver-protocol";
import { Emitter } from "../emitter";
import { notify } from "../page/notices";
import { type Client, CONTENT_MODIFIED, REQUEST_CANCELLED, RequestError } from "./client";
import { showMessage } from "./features/tooltips";
import type { Files, OpenFile } from "./files";
import { openFromLibrary } from "./library";
import { positionAt, spanOf } from "./positions";
import { applyEdit } from "./workspace-edits";

export class Editor {
  /** The user has run one of the server's commands. */
  readonly commandRun = new Emitter<[command: string, target: object]>();
  #latestAsk = new AbortController();

  constructor(
    readonly files: Files,
    readonly client: Client,
  ) {}

  get view(): EditorView {
    return this.files.view;
  }

  /** Names a place in the file that is shown, by default the cursor's. */
  at(offset = this.view.state.selection.main.head): Pick<TextDocumentPositionParams, "position"> {
    return { position: positionAt(this.view.state.doc, offset) };
  }

  /** Sends `textDocument/FEATURE` for a file. Gives undefined if that fails, or if the answer is out of date. */
  async query<Result>(
    feature: string,
    params: object,
    { file = this.files.active, signal, onFailure }: QueryOptions = {},
  ): Promise<Result | undefined> {
    const { uri, state } = file;
    const shown = this.files.active;
    try {
      const whole = { textDocument: { uri }, ...params };
      const result = await this.client.request<Result>(`textDocument/${feature}`, whole, signal);
      return file.state.doc === state.doc && file.uri === uri && this.files.active === shown ? result : undefined;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      if (error.code !== CONTENT_MODIFIED && error.code !== REQUEST_CANCELLED) onFailure?.(error.message);
      return undefined;
    }
  }

  /**
   * Does as `query` for something that the user has asked for, and so tells them if it fails or has to wait.
   * It is dropped if they ask for something else first, or move the cursor that it is about.
   */
  async ask<Result>(feature: string, params: object, { isAboutCursor = true } = {}): Promise<Result | undefined> {
    const { view } = this;
    const { selection } = view.state;
    this.#latestAsk.abort();
    this.#latestAsk = new AbortController();
    const { signal } = this.#latestAsk;
    const waits = !this.client.capabilities;
    if (waits) showMessage(view, "Waiting for the language server…");
    let failure: string | undefined;
    const onFailure = (message: string) => {
      failure = message;
    };
    const result = await this.query<Result>(feature, params, { signal, onFailure });
    if (signal.aborted || (isAboutCursor && !view.state.selection.eq(selection))) return undefined;
    if (waits || failure) showMessage(view, failure);
    return result;
  }

  run({ command, arguments: given }: Command): void {
    this.commandRun.emit(command, given?.[0] ?? {});
  }

  /** Makes the edits in all their files, as one step to undo. */
  apply(edit: WorkspaceEdit): void {
    applyEdit(this.files, edit);
  }

  /** Shows and selects a place in a file of the project or of the library. */
  reveal({ uri, range }: Location): void {
    const file = this.files.find(uri) ?? openFromLibrary(this.files, uri);
    if (!file) {
      notify(`${decodeURIComponent(uri.slice(uri.lastIndexOf("/") + 1))} can't be opened.`);
      return;
    }
    const { from, to } = spanOf(file.state.doc, range);
    const y = file === this.files.active ? "nearest" : "center";
    if (file !== this.files.active) this.files.show(file);
    this.view.dispatch({
      selection: { anchor: to, head: from },
      effects: EditorView.scrollIntoView(from, { y, yMargin: 60, xMargin: 60 }),
    });
    this.view.focus();
    this.view.dom.scrollIntoView({ block: "nearest" });
  }
}

interface QueryOptions {
  file?: OpenFile;
  signal?: AbortSignal;
  onFailure?(message: string): void;
}
