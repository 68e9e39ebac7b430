/** The list under the editor, which holds either the problems or some places. */
import { EditorView } from "@codemirror/view";
import { element, iconButton, slot } from "../../dom";
import { Emitter } from "../../emitter";
import type { Editor } from "../editor";

/** A longer list says how many it leaves out. */
const MAX_ENTRIES = 200;

export const listChanged = new Emitter();

export function shownList(): string | null | undefined {
  return slot("lists").firstElementChild?.ariaLabel;
}

export function closeList(): void {
  slot("lists").replaceChildren();
  listChanged.emit();
}

/** Shows an empty list in place of any other, moves the focus to it, and returns it. */
export function showList(editor: Editor, title: string): HTMLElement {
  const list = element("ul", { tabindex: 0, "aria-label": title });
  const close = () => {
    closeList();
    editor.view.focus();
  };
  const header = element("header", {}, element("h2", {}, title), iconButton("close", "Close the list", close));
  const section = element("section", { class: "list", "aria-label": title }, header, list);
  section.addEventListener("keydown", (event) => event.key === "Escape" && close());
  slot("lists").replaceChildren(section);
  // The editor has become shorter.
  editor.view.dispatch({ effects: EditorView.scrollIntoView(editor.view.state.selection.main.head) });
  list.focus();
  listChanged.emit();
  return list;
}

/** Calls each of `stops` when the list that is shown is closed or replaced. */
export function untilListChanges(...stops: (() => void)[]): void {
  const stopWaiting = listChanged.on(() => {
    for (const stop of [...stops, stopWaiting]) stop();
  });
}

export function fillList<Entry>(list: HTMLElement, entries: Entry[], render: (entry: Entry) => HTMLElement): void {
  list.replaceChildren(...entries.slice(0, MAX_ENTRIES).map(render));
  if (entries.length > MAX_ENTRIES) list.append(element("li", {}, `and ${entries.length - MAX_ENTRIES} more`));
}
