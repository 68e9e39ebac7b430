/** Shows what the server says of the code under the pointer, or at the cursor, and marks that code. */
import type { EditorState, Extension } from "@codemirror/state";
import {
  closeHoverTooltips,
  Decoration,
  EditorView,
  hasHoverTooltips,
  hoverTooltip,
  type Tooltip,
} from "@codemirror/view";
import type { Hover, MarkupContent } from "vscode-languageserver-protocol";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { fileHidden } from "../files";
import { renderMarkup } from "../markdown";
import { type Span, spanOf } from "../positions";
import { problemsIn, renderProblem } from "./diagnostics";
import { showMessage, tooltipField } from "./tooltips";

interface HoverTooltip extends Tooltip {
  /** The code that it speaks of. */
  span?: Span;
}

const MARK = Decoration.mark({ class: "hovered" });
const atCursor = tooltipField<HoverTooltip>(false);

export function hover(editor: Editor): Extension {
  const atPointer = hoverTooltip(
    async ({ state }, offset, side): Promise<HoverTooltip | null> => {
      if (!editor.client.capabilities) return null;
      // On the right half of a character, `offset` is the one after it.
      const pos = side < 0 ? Math.max(0, offset - 1) : offset;
      const found = await editor.query<Hover | null>("hover", editor.at(pos));
      if (!found) return null;
      // A long expression may start out of sight, so the tooltip stays with the word that was pointed at.
      const { from, to } = state.wordAt(pos) ?? { from: pos, to: Math.min(pos + 1, state.doc.length) };
      return { pos: from, end: to, above: true, span: subjectOf(found, state), create: () => ({ dom: render(found) }) };
    },
    { hideOnChange: true, hideOn: ({ effects }) => effects.some((effect) => effect.is(fileHidden)) },
  );
  return [
    atPointer,
    atCursor.field,
    EditorView.decorations.compute([atPointer.active, atCursor.field], (state) => {
      const shown: HoverTooltip | undefined =
        state.field(atPointer.active)[0] ?? state.field(atCursor.field) ?? undefined;
      const { from, to } = shown?.span ?? { from: 0, to: 0 };
      return Decoration.set(from < to ? MARK.range(from, to) : []);
    }),
    EditorView.domEventObservers({
      keydown(event, view) {
        if (event.key === "Escape" && hasHoverTooltips(view.state)) view.dispatch({ effects: closeHoverTooltips });
      },
    }),
  ];
}

/** Shows the hover and the problems at the cursor, until it moves. */
export async function showHover(editor: Editor): Promise<void> {
  const { view, files } = editor;
  const pos = view.state.selection.main.from;
  const found = await editor.ask<Hover | null>("hover", editor.at(pos));
  if (found === undefined) return;
  const problems = problemsIn(view.state).filter(({ from, to }) => from <= pos && pos <= to);
  if (!found && !problems.length) return showMessage(view, "There is nothing to show here.");

  const dom = element(
    "div",
    { class: "cm-tooltip-hover" },
    found && render(found),
    ...problems.map((problem) =>
      element(
        "div",
        { class: `cm-diagnostic cm-diagnostic-${problem.severity}` },
        renderProblem(editor, files.active, problem),
      ),
    ),
  );
  dom.addEventListener("mousedown", (event) => event.preventDefault()); // It would close if the editor lost the focus.
  const span = found ? subjectOf(found, view.state) : undefined;
  const tooltip = { pos, above: true, span, create: () => ({ dom }) };
  view.dispatch({ effects: [atCursor.set.of(tooltip), EditorView.announce.of(dom.textContent)] });
}

function render({ contents }: Hover): HTMLElement {
  return renderMarkup(contents as MarkupContent);
}

function subjectOf({ range }: Hover, { doc }: EditorState): Span | undefined {
  return range && spanOf(doc, range);
}
