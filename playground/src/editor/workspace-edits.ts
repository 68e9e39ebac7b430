/** Applies the server's edits. One that changes several files is undone and redone in all of them at once. */
import { invertedEffects, isolateHistory, redo, undo } from "@codemirror/commands";
import { type Extension, StateEffect, type Transaction } from "@codemirror/state";
import type { WorkspaceEdit } from "vscode-languageserver-protocol";
import { notify } from "../page/notices";
import type { Files, OpenFile } from "./files";
import { changesOf } from "./positions";

/** The files that an edit has changed, and whether it is undone in each. */
type Edit = Map<OpenFile, boolean>;

/** Marks the transactions that make, undo and redo an edit. */
const partOf = StateEffect.define<Edit>();

function editOf({ effects }: Transaction): Edit | undefined {
  return effects.find((effect) => effect.is(partOf))?.value;
}

export function applyEdit(files: Files, { changes = {} }: WorkspaceEdit): void {
  const edit: Edit = new Map();
  for (const [uri, edits] of Object.entries(changes)) {
    const file = files.find(uri);
    if (!file || file.isLibrary || !edits.length) continue;
    edit.set(file, false);
    files.update(file, {
      changes: changesOf(file.state.doc, edits),
      effects: partOf.of(edit),
      annotations: isolateHistory.of("full"),
    });
  }
}

export function undoAcrossFiles({ files }: { files: Files }): Extension {
  files.textChanged.on((file, transactions) => {
    for (const transaction of transactions) {
      const edit = editOf(transaction);
      const isUndo = transaction.isUserEvent("undo");
      if (!edit || !(isUndo || transaction.isUserEvent("redo"))) continue;
      edit.set(file, isUndo);
      if (file === files.active) repeatInOthers(files, edit, isUndo);
    }
  });
  return invertedEffects.of(({ effects }) => effects.filter((effect) => effect.is(partOf)));
}

/** Undoes or redoes an edit in its other files, but never in place of something that the user did there later. */
function repeatInOthers(files: Files, edit: Edit, isUndo: boolean): void {
  const others = () => files.own.filter((file) => edit.get(file) === !isUndo);
  for (const file of others()) {
    const dispatch = (step: Transaction) => editOf(step) === edit && files.update(file, step);
    (isUndo ? undo : redo)({ state: file.state, dispatch });
  }
  const names = others().map((file) => file.name);
  if (names.length) {
    notify(`The change was not ${isUndo ? "undone" : "redone"} in ${names.join(", ")}, which you have edited since.`);
  }
}
