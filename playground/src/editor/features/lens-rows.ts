/** The rows of lenses above lines: where they are as the text changes, and how they are drawn. */
import { type EditorState, Facet, StateEffect, StateField, type Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Command } from "vscode-languageserver-protocol";
import { button, element } from "../../dom";

export interface Row {
  /** An offset in the line below the row. */
  anchor: number;
  commands: Command[];
  /** Whether the row only keeps its place, since the server no longer gives it. */
  isHeld: boolean;
}

/** What a click on a lens calls. */
export const lensRunner = Facet.define<(command: Command) => void>();
export const setRows = StateEffect.define<Row[]>();

/** The rows, in order, and at most one for a line. */
export const lensRows = StateField.define<Row[]>({
  create: () => [],
  update(rows, transaction) {
    for (const effect of transaction.effects) if (effect.is(setRows)) return effect.value;
    return transaction.docChanged ? moved(rows, transaction) : rows;
  },
  provide: (self) => EditorView.decorations.compute([self], (state) => decorations(state, state.field(self))),
});

/** Returns the last row that stands at or above the line of `offset`. */
export function rowAbove(state: EditorState, offset: number): Row | undefined {
  const { to } = state.doc.lineAt(offset);
  return state.field(lensRows).findLast((row) => row.anchor <= to);
}

/** Moves rows with their lines. A row goes when its line is deleted, but not when that is typed over. */
function moved(rows: Row[], { changes, startState, newDoc }: Transaction): Row[] {
  const deleted: [from: number, to: number][] = [];
  changes.iterChangedRanges((from, to) => {
    if (startState.doc.lineAt(from).to < to) deleted.push([from, to]);
  });
  const kept: Row[] = [];
  let lastLine = 0;
  for (const row of rows) {
    if (deleted.some(([from, to]) => from <= row.anchor && row.anchor < to)) continue;
    const anchor = changes.mapPos(row.anchor, 1);
    const line = newDoc.lineAt(anchor).number;
    if (line > lastLine) kept.push({ ...row, anchor });
    lastLine = line;
  }
  return kept;
}

function decorations(state: EditorState, rows: Row[]): DecorationSet {
  return Decoration.set(
    rows.map((row) => {
      const line = state.doc.lineAt(row.anchor);
      const widget = new RowWidget(row, Math.max(0, line.text.search(/\S/)));
      return Decoration.widget({ widget, block: true, side: -1 }).range(line.from);
    }),
  );
}

class RowWidget extends WidgetType {
  constructor(
    private readonly row: Row,
    private readonly indent: number,
  ) {
    super();
  }

  override get estimatedHeight(): number {
    return 20;
  }

  override eq({ row, indent }: RowWidget): boolean {
    const { commands, isHeld } = this.row;
    return (
      indent === this.indent &&
      row.isHeld === isHeld &&
      row.commands.length === commands.length &&
      row.commands.every(({ title }, index) => title === commands[index]?.title)
    );
  }

  toDOM(view: EditorView): HTMLElement {
    const { commands, isHeld } = this.row;
    const dom = element("div", { class: isHeld ? "lenses held" : "lenses", inert: isHeld });
    dom.style.setProperty("--indent", String(this.indent));
    for (const [index, { title }] of commands.entries()) {
      // The element outlives this widget if the titles stay, so a click looks for the latest command.
      const run = () => {
        const command = rowAbove(view.state, view.posAtDOM(dom))?.commands[index];
        if (command) for (const runner of view.state.facet(lensRunner)) runner(command);
      };
      dom.append(button(title, run, { class: title.startsWith("= ") ? "link value" : "link", title, tabindex: -1 }));
    }
    dom.addEventListener("mousedown", (event) => event.preventDefault()); // The cursor and the focus stay.
    return dom;
  }
}
