/** The editor and its server, as the panes, the tour and the storage see them. */
import type { Location, Position } from "vscode-languageserver-protocol";
import type { Project } from "./project";

export interface Workbench {
  project(): Project;
  /** Replaces all the tabs. It does not count as an edit. */
  open(project: Project): void;
  /** Calls `listener` after each `open`. */
  onOpen(listener: () => void): void;
  /** Calls `listener` when the user edits, adds, renames, deletes or switches to a file. */
  onEdit(listener: () => void): void;
  cursor(): { uri: string; position: Position };
  /** Calls `listener` when the cursor moves, the text or the tab changes, or a new server is ready. */
  onCursor(listener: () => void): void;
  /** Selects a place in a file of the project or of the library. */
  reveal(location: Location): void;
  /** Calls `listener` when the user runs a command whose answer is to be shown, by a lens, an action or a key. */
  onCommand(listener: (command: string, target: object) => void): void;
  /** Sends a request about the latest text, once the server is ready. Aborting `signal` cancels it. */
  request<Result>(method: string, params: object, signal?: AbortSignal): Promise<Result>;
  /** Returns code as coloured text. */
  highlight(code: string): DocumentFragment;
  /** Tells the user something, in plain text, until they dismiss it. */
  notify(message: string, action?: { label: string; run(): void }): void;
}
