/** The editing that needs no server. */
import "./editor.css";
import { closeBrackets, closeBracketsKeymap, completionStatus } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentLess, indentMore } from "@codemirror/commands";
import { bracketMatching, getIndentUnit, indentOnInput } from "@codemirror/language";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  type Command,
  drawSelection,
  dropCursor,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type Rect,
  tooltips,
} from "@codemirror/view";
import { languageConfiguration } from "./syntax/configuration";

/** For how many milliseconds after Escape the Tab key moves the focus. */
const TIME_TO_LEAVE = 3000;

/** Indents the selected lines, or inserts spaces at the cursor. */
const indent: Command = (view) => {
  const { state } = view;
  if (state.readOnly || state.selection.ranges.some((range) => !range.empty)) return indentMore(view);
  view.dispatch(state.replaceSelection(" ".repeat(getIndentUnit(state))), { userEvent: "input.indent" });
  return true;
};

/** Returns where tooltips may go: the window, less a margin and what a phone's keyboard covers. */
function tooltipSpace(): Rect {
  const bottom = visualViewport ? visualViewport.offsetTop + visualViewport.height : innerHeight;
  return { top: 8, left: 8, right: document.documentElement.clientWidth - 8, bottom: bottom - 8 };
}

export const basics: Extension = [
  languageConfiguration,
  lineNumbers(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  drawSelection(),
  dropCursor(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  search({ top: true }),
  tooltips({ position: "fixed", tooltipSpace }),
  EditorState.allowMultipleSelections.of(true),
  EditorView.clickAddsSelectionRange.of((event) => event.altKey),
  EditorView.contentAttributes.of({ "aria-label": "Code", "aria-description": "To leave, press Escape and then Tab." }),
  // CodeMirror does this only if Escape has nothing else to do. After it has closed the completions, Tab is for a snippet.
  EditorView.domEventObservers({
    keydown(event, view) {
      if (event.key === "Escape" && completionStatus(view.state) !== "active") view.setTabFocusMode(TIME_TO_LEAVE);
    },
  }),
  keymap.of([
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...searchKeymap,
    ...historyKeymap,
    { key: "Tab", run: indent, shift: indentLess },
    { key: "Mod-s", run: () => true }, // Each edit is saved already, and the browser would offer to save the page.
  ]),
];
