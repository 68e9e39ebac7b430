/** The edits that the user asks the server for: formatting, renaming, quick fixes and refactorings. */
import { getIndentUnit } from "@codemirror/language";
import type { CodeAction, Command, Range, TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol";
import { askForName } from "../../page/dialogs";
import { type MenuItem, showMenu } from "../../page/menu";
import type { Editor } from "../editor";
import { rangeOf } from "../positions";
import { hasErrors, problemsIn } from "./diagnostics";
import { showMessage } from "./tooltips";

function refusesEdits({ view }: Editor): boolean {
  if (view.state.readOnly) showMessage(view, "The library is read-only.");
  return view.state.readOnly;
}

export async function format(editor: Editor): Promise<void> {
  editor.view.focus(); // After the toolbar's button too, the keys must reach Undo and close a message.
  if (refusesEdits(editor)) return;
  const { view, files } = editor;
  const options = { tabSize: getIndentUnit(view.state), insertSpaces: true };
  const edits = await editor.ask<TextEdit[] | null>("formatting", { options }, { isAboutCursor: false });
  if (edits === undefined) return;
  if (edits?.length) return editor.apply({ changes: { [files.active.uri]: edits } });
  showMessage(
    view,
    hasErrors(view.state) ? "Nothing changed. Items with syntax errors are left as they are." : "Already formatted.",
  );
}

export async function rename(editor: Editor): Promise<void> {
  if (refusesEdits(editor)) return;
  const { view, client, files } = editor;
  const place = { textDocument: { uri: files.active.uri }, ...editor.at() };
  const target = await editor.ask<{ range: Range; placeholder: string } | null>("prepareRename", place);
  if (target === null) showMessage(view, "There is no name at the cursor.");
  if (!target) return;
  askForName({
    title: `Rename ${target.placeholder}`,
    verb: "Rename",
    value: target.placeholder,
    async accept(newName, signal) {
      if (newName === target.placeholder) return;
      editor.apply(await client.request<WorkspaceEdit>("textDocument/rename", { ...place, newName }, signal));
    },
    done: () => view.focus(),
  });
}

/** Shows a menu of the quick fixes, refactorings and explanations for the selection. */
export async function showCodeActions(editor: Editor): Promise<void> {
  const { view } = editor;
  const { doc, selection, readOnly } = view.state;
  const { from, to, head } = selection.main;
  const diagnostics = problemsIn(view.state)
    .filter((problem) => problem.from <= to && from <= problem.to)
    .map((problem) => problem.original);
  const params = { range: rangeOf(doc, selection.main), context: { diagnostics } };
  const answer = await editor.ask<(CodeAction | Command)[] | null>("codeAction", params);
  if (answer === undefined) return;

  const fixes: MenuItem[] = [];
  const refactorings: MenuItem[] = [];
  const commands: MenuItem[] = [];
  for (const action of answer ?? []) {
    const label = action.title;
    if (isCommand(action)) {
      commands.push({ label, run: () => editor.run(action) });
    } else if (!readOnly) {
      const run = () => view.state.doc === doc && editor.apply(action.edit ?? {});
      (action.kind === "quickfix" ? fixes : refactorings).push({ label, run });
    }
  }
  const groups = [fixes, refactorings, commands];
  const place = view.coordsAtPos(head) ?? view.dom.getBoundingClientRect();
  if (groups.flat().length) showMenu("Fixes and refactorings", groups, place);
  else showMessage(view, "There is no fix or refactoring here.");
}

function isCommand(action: CodeAction | Command): action is Command {
  return typeof action.command === "string";
}
