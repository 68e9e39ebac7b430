/** Folds the ranges of lines that the server gives. */
import { foldGutter, foldKeymap, foldService } from "@codemirror/language";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import type { FoldingRange } from "vscode-languageserver-protocol";
import { element, icon } from "../../dom";
import type { Editor } from "../editor";
import { offsetAt } from "../positions";
import { fetching } from "./fetching";

/** For the end of a range's first line, the end of its last. */
type Folds = ReadonlyMap<number, number>;

const setFolds = StateEffect.define<Folds>();
const folds = StateField.define<Folds>({
  create: () => new Map(),
  update(old, { effects, changes, docChanged }) {
    for (const effect of effects) if (effect.is(setFolds)) return effect.value;
    return docChanged ? new Map([...old].map(([from, to]) => [changes.mapPos(from, 1), changes.mapPos(to, 1)])) : old;
  },
});

export function folding(editor: Editor): Extension {
  const { view } = editor;
  const endOf = (line: number) => offsetAt(view.state.doc, { line, character: Number.POSITIVE_INFINITY });
  return [
    folds,
    foldService.of((state, _, from) => {
      const to = state.field(folds).get(from);
      return to && to > from ? { from, to } : null;
    }),
    foldGutter({
      markerDOM: (isOpen) => element("span", { class: isOpen ? "fold-open" : "fold-closed" }, icon("down")),
      foldingChanged: ({ startState, state }) => startState.field(folds, false) !== state.field(folds),
    }),
    keymap.of(foldKeymap),
    fetching<FoldingRange[]>(editor, {
      feature: "foldingRange",
      delay: 600,
      params: () => ({}),
      receive(ranges) {
        // Of the ranges that start on one line, the longest comes last and so is kept.
        const sorted = (ranges ?? []).toSorted((a, b) => a.endLine - b.endLine);
        view.dispatch({
          effects: setFolds.of(new Map(sorted.map((each) => [endOf(each.startLine), endOf(each.endLine)]))),
        });
      },
    }),
  ];
}
