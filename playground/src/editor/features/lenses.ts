/** Fetches lenses as the user types, and changes the rows no more than it must, so that lines don't jump. */
import { type EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { CodeLens } from "vscode-languageserver-protocol";
import type { Editor } from "../editor";
import { offsetAt } from "../positions";
import { hasErrors } from "./diagnostics";
import { fetching } from "./fetching";
import { lensRows, lensRunner, type Row, setRows } from "./lens-rows";

/** How many milliseconds without news it takes for the rows to show just what the server last said. */
const SETTLING = 600;
/** A line may hold thousands of compositions, and nobody could reach them all. */
const MAX_IN_ROW = 30;

const setAnswer = StateEffect.define<CodeLens[]>();
const answer = StateField.define<{ lenses: CodeLens[]; isCurrent: boolean }>({
  create: () => ({ lenses: [], isCurrent: false }),
  update(old, { effects, docChanged }) {
    for (const effect of effects) if (effect.is(setAnswer)) return { lenses: effect.value, isCurrent: true };
    return docChanged ? { ...old, isCurrent: false } : old;
  },
});

export function lenses(editor: Editor): Extension {
  const { view } = editor;
  return [
    answer,
    lensRows,
    lensRunner.of((command) => editor.run(command)),
    fetching<CodeLens[]>(editor, {
      feature: "codeLens",
      delay: 20,
      params: () => ({}),
      receive(given) {
        const found = given ?? [];
        view.dispatch({ effects: [setAnswer.of(found), setRows.of(whileTyping(view.state, found))] });
      },
    }),
    settling,
  ];
}

const settling = ViewPlugin.define((view) => {
  let timer: number | undefined;
  let edited = 0;
  const settle = () => {
    const { lenses, isCurrent } = view.state.field(answer);
    if (isCurrent) view.dispatch({ effects: setRows.of(settled(view.state, lenses)) });
  };
  return {
    update({ docChanged, startState, state }: ViewUpdate) {
      if (docChanged) edited = performance.now();
      if (startState.field(answer, false) === state.field(answer)) return;
      clearTimeout(timer);
      timer = setTimeout(settle, edited + SETTLING - performance.now());
    },
    destroy: () => clearTimeout(timer),
  };
});

/** Shows the lenses, and still shows the rows that a half-typed item has lost. */
function whileTyping(state: EditorState, lenses: CodeLens[]): Row[] {
  const rows = rowsByLine(state, lenses);
  for (const old of state.field(lensRows)) {
    const line = state.doc.lineAt(old.anchor).number;
    if (!rows.has(line)) rows.set(line, { ...old, isHeld: true });
  }
  return inOrder(rows);
}

/** Shows the lenses as they are. While the file has an error, a lost row stays as a gap, since it will be back. */
function settled(state: EditorState, lenses: CodeLens[]): Row[] {
  const rows = rowsByLine(state, lenses);
  if (hasErrors(state)) {
    for (const { anchor } of state.field(lensRows)) {
      const line = state.doc.lineAt(anchor).number;
      if (!rows.has(line)) rows.set(line, { anchor, commands: [], isHeld: true });
    }
  }
  return inOrder(rows);
}

function rowsByLine({ doc }: EditorState, lenses: CodeLens[]): Map<number, Row> {
  const rows = new Map<number, Row>();
  for (const { range, command } of lenses) {
    const line = range.start.line + 1;
    const row = rows.get(line) ?? { anchor: offsetAt(doc, range.start), commands: [], isHeld: false };
    if (command && row.commands.length < MAX_IN_ROW) row.commands.push(command);
    rows.set(line, row);
  }
  return rows;
}

function inOrder(rows: Map<number, Row>): Row[] {
  return [...rows.values()].sort((a, b) => a.anchor - b.anchor);
}
