/** Shows what the server says of the code under the pointer, or at the cursor, and marks that code. */
import type { Extension } from "@codemirror/state";
import {
  activateHover,
  closeHoverTooltips,
  Decoration,
  EditorView,
  hasHoverTooltips,
  hoverTooltip,
} from "@codemirror/view";
import type { Hover, MarkupContent } from "vscode-languageserver-protocol";
import type { Editor } from "../editor";
import { renderMarkup } from "../markdown";
import { spanOf } from "../positions";

const MARK = Decoration.mark({ class: "hovered" });

export function hover(editor: Editor): Extension {
  const tooltip = hoverTooltip(
    async (view, offset, side) => {
      if (!editor.client.capabilities) return null;
      // On the right half of a character, `offset` is the one after it.
      const pos = side < 0 ? Math.max(0, offset - 1) : offset;
      const found = await editor.query<Hover | null>("hover", editor.at(pos));
      if (!found) return null;
      const span = found.range ? spanOf(view.state.doc, found.range) : { from: pos, to: pos };
      // A long expression may start out of sight, so the tooltip stays with the word that was pointed at.
      const word = view.state.wordAt(pos) ?? { from: pos, to: pos };
      const create = () => ({ dom: renderMarkup(found.contents as MarkupContent) });
      return { pos: word.from, end: Math.max(word.to, Math.min(pos + 1, span.to)), above: true, create, span };
    },
    { hideOnChange: true },
  );
  return [
    tooltip,
    EditorView.decorations.compute([tooltip.active], (state) => {
      const [shown] = state.field(tooltip.active) as readonly { span?: { from: number; to: number } }[];
      const span = shown?.span;
      return Decoration.set(span && span.from < span.to ? MARK.range(span.from, span.to) : []);
    }),
    EditorView.domEventObservers({
      keydown(event, view) {
        if (event.key === "Escape" && hasHoverTooltips(view.state)) view.dispatch({ effects: closeHoverTooltips });
      },
    }),
  ];
}

/** Shows the hover and the problems at the cursor, until it moves. */
export function showHover({ view }: Editor): void {
  const { head, from } = view.state.selection.main;
  const isAfterCode = head > from || (!view.state.sliceDoc(head, head + 1).trim() && head > 0);
  const side = isAfterCode || view.state.wordAt(head)?.to === head ? -1 : 1;
  activateHover(view, head, side, { until: ({ docChanged, selection }) => docChanged || !!selection });
}
