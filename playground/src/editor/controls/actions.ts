/** What the user can ask of the editor. The keys, the Code menu and the help are all made from this table. */
import { startCompletion } from "@codemirror/autocomplete";
import { redo, toggleComment, undo } from "@codemirror/commands";
import { nextDiagnostic, previousDiagnostic } from "@codemirror/lint";
import { openSearchPanel } from "@codemirror/search";
import { type Extension, Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { type MenuItem, showMenu } from "../../page/menu";
import type { Editor } from "../editor";
import { format, rename, showCodeActions } from "../features/edits";
import { showHover } from "../features/hover";
import { rowAbove } from "../features/lens-rows";
import { goTo } from "../features/navigation";
import { showSignature } from "../features/signature-help";
import { displayMenu } from "./display";
import { IS_APPLE, spelled } from "./keys";
import { showProblems } from "./problems";

export interface Action {
  label: string;
  /** VS Code's keys come first. Where a browser or a laptop makes those hard to press, others follow. */
  keys: string[];
  run(editor: Editor): unknown;
}

export const RUN: Action = {
  label: "Run the file",
  keys: ["Mod-Enter"],
  run: (editor) => editor.commandRun.emit("fip.runFile", { uri: editor.files.active.uri }),
};
export const FORMAT: Action = {
  label: "Format",
  keys: IS_APPLE ? ["Mod-k f"] : ["Shift-Alt-f", "Mod-k f"],
  run: format,
};

const MENU: Action = {
  label: "Open the Code menu, with the lenses",
  keys: ["F1", "Mod-Shift-p", "Mod-k m"],
  run(editor) {
    const { view } = editor;
    showMenu(
      "Code",
      codeMenu(editor),
      view.coordsAtPos(view.state.selection.main.head) ?? view.dom.getBoundingClientRect(),
    );
  },
};

const IN_MENU: Action[][] = [
  [
    { label: "Show type and problems", keys: ["Mod-i", "Mod-k Mod-i"], run: showHover },
    { label: "Fix or refactor…", keys: ["Mod-."], run: showCodeActions },
    { label: "Rename…", keys: ["F2", "Mod-k n"], run: rename },
    {
      label: "Complete",
      keys: IS_APPLE ? ["Ctrl-Space", "Mod-k c"] : ["Ctrl-Space"],
      run: ({ view }) => startCompletion(view),
    },
    { label: "Show signature", keys: ["Mod-Shift-Space"], run: showSignature },
  ],
  [
    { label: "Go to definition", keys: ["F12", "Mod-k d"], run: (editor) => goTo(editor, "definition") },
    { label: "Go to type definition", keys: ["Mod-k t"], run: (editor) => goTo(editor, "typeDefinition") },
    { label: "Go to implementations", keys: ["Mod-F12", "Mod-k i"], run: (editor) => goTo(editor, "implementation") },
    { label: "Find references", keys: ["Shift-F12", "Mod-k r"], run: (editor) => goTo(editor, "references") },
  ],
  [
    {
      label: "Find and replace",
      keys: IS_APPLE ? ["Mod-f"] : ["Mod-f", "Mod-h"],
      run: ({ view }) => openSearchPanel(view),
    },
    { label: "Toggle comment", keys: ["Mod-/"], run: ({ view }) => toggleComment(view) },
    { label: "Undo", keys: ["Mod-z"], run: ({ view }) => undo(view) },
    { label: "Redo", keys: ["Mod-Shift-z"], run: ({ view }) => redo(view) },
  ],
];

export const ACTIONS: Action[] = [
  RUN,
  FORMAT,
  MENU,
  { label: "List the problems", keys: ["Mod-Shift-m", "Mod-k p"], run: showProblems },
  { label: "Go to the next problem", keys: ["F8", "Mod-k e"], run: ({ view }) => nextDiagnostic(view) },
  { label: "Go to the previous problem", keys: ["Shift-F8", "Mod-k b"], run: ({ view }) => previousDiagnostic(view) },
  ...IN_MENU.flat(),
];

export function actionKeys(editor: Editor): Extension {
  const bindings = ACTIONS.flatMap((action) => {
    const run = () => {
      action.run(editor);
      return true;
    };
    return action.keys.map((key) => ({ key, run }));
  });
  return Prec.high(keymap.of(bindings));
}

/** Returns an action's keys, for a label. A Mac's function keys need Fn, so there it gives the others. */
export function keysOf({ keys }: Action): string {
  return spelled(keys.at(IS_APPLE ? -1 : 0) ?? "");
}

/** Returns the items of the Code menu: the nearest lenses at or above the cursor, and the actions. */
export function codeMenu(editor: Editor): MenuItem[][] {
  const { view } = editor;
  const row = rowAbove(view.state, view.state.selection.main.head);
  const lenses = (row && !row.isHeld ? row.commands : []).map((command) => ({
    label: command.command === "fip.evaluate" ? "Evaluate" : command.title,
    run: () => editor.run(command),
  }));
  const itemFor = (action: Action) => ({
    label: action.label,
    keys: keysOf(action),
    run() {
      view.focus();
      action.run(editor);
    },
  });
  return [...IN_MENU.map((group) => group.map(itemFor)), displayMenu(view), lenses];
}
