/** What a pane's drawing function is given, and what it returns. */
import type { Location } from "vscode-languageserver-protocol";
import type { DataAnswer } from "./answers";

export interface View {
  element: HTMLElement;
  /** The element that takes the view's keys. */
  focusTarget?(): HTMLElement | undefined;
  /** Called once the element is in the page. */
  onShown?(): void;
}

export interface DrawingContext {
  /** Returns code as text, which is coloured by the time that it is seen. */
  code(text: string): HTMLElement;
  /** Selects a place in the editor, and leaves the pane as it is. */
  reveal(location: Location): void;
  /** What the view keeps while edits change the answer. It starts anew for other code. */
  memory: { step?: number };
}

export type Draw = (answer: DataAnswer, context: DrawingContext) => View;
