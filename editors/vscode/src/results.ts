/** Shows answers: a short value as a message, anything else in a read-only editor beside the source. */
import * as path from "node:path";
import { commands, Disposable, EventEmitter, languages, Uri, ViewColumn, window, workspace } from "vscode";
import type { FoldingRange, TextDocument, TextDocumentContentProvider } from "vscode";
import type { Answer, ServerCommand } from "../../shared/commands";
import { fold, foldingRanges } from "./derivations";
import type { Preview } from "./preview";
import { withoutLinks } from "./requests";

const SCHEME = "fip-result";
const SHORT_VALUE = 80;
const TAB_NAMES: Record<ServerCommand, string> = {
  "fip.evaluate": "Value",
  "fip.steps": "Steps",
  "fip.core": "Core",
  "fip.explain": "Derivation",
  "fip.runFile": "Output",
};

export class Results implements TextDocumentContentProvider {
  private readonly changed = new EventEmitter<Uri>();
  readonly onDidChange = this.changed.event;
  /** By path. A file has one tab for each command, which a new answer reuses. */
  private readonly answers = new Map<string, Answer>();

  constructor(private readonly preview: Preview) {}

  register(): Disposable {
    return Disposable.from(
      workspace.registerTextDocumentContentProvider(SCHEME, this),
      languages.registerFoldingRangeProvider({ scheme: SCHEME }, this),
    );
  }

  provideTextDocumentContent(uri: Uri): string {
    const answer = this.answerAt(uri);
    return (answer?.folding ?? answer)?.text ?? "";
  }

  provideFoldingRanges({ uri }: TextDocument): FoldingRange[] {
    const folding = this.answerAt(uri)?.folding;
    return folding ? foldingRanges(folding) : [];
  }

  answerAt(uri: Uri): Answer | undefined {
    return uri.scheme === SCHEME ? this.answers.get(uri.path) : undefined;
  }

  async show(command: ServerCommand, source: Uri, answer: Answer): Promise<void> {
    if (command === "fip.evaluate" && answer.text.length <= SHORT_VALUE && !answer.text.includes("\n")) {
      void this.showMessage(answer);
      return;
    }
    const name = `${TAB_NAMES[command]} (${path.posix.basename(source.path)})`;
    const uri = Uri.from({ scheme: SCHEME, path: `/${name}` });
    this.answers.set(uri.path, answer);
    this.changed.fire(uri);
    const strings = [...this.answers].filter(([, { string }]) => string !== null).map(([key]) => key);
    await commands.executeCommand("setContext", "fip.stringResults", strings);
    const document = await workspace.openTextDocument(uri);
    // Results have languages of their own, whose default settings wrap long lines.
    await languages.setTextDocumentLanguage(document, answer.language === "fip" ? "fip-result" : "fip-result-text");
    const editor = await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true });
    if (answer.folding && (await comesToHold(editor.document, answer.folding.text))) await fold(editor, answer.folding);
  }

  private async showMessage({ text, string }: Answer): Promise<void> {
    const actions = string === null ? [] : ["Preview"];
    const choice = await window.showInformationMessage(withoutLinks(text), ...actions);
    if (choice && string !== null) this.preview.show(string);
  }
}

/** Whether `document` has `text`, now or after its next change. A tab that is reused gets its new text late. */
async function comesToHold(document: TextDocument, text: string): Promise<boolean> {
  if (document.getText() === text) return true;
  await new Promise<void>((resolve) => {
    const end = (other: TextDocument) => {
      if (other !== document) return;
      listeners.dispose();
      resolve();
    };
    const listeners = Disposable.from(
      workspace.onDidChangeTextDocument((event) => end(event.document)),
      workspace.onDidCloseTextDocument(end),
    );
  });
  return !document.isClosed && document.getText() === text;
}
