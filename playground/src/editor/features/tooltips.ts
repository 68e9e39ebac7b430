/** Tooltips at the cursor, such as short messages. Escape closes them, and so does leaving the editor or the tab. */
import { StateEffect, StateField } from "@codemirror/state";
import { EditorView, showTooltip, type Tooltip } from "@codemirror/view";
import { element, withCodeSpans } from "../../dom";
import { fileHidden } from "../files";

/** Makes a field that holds one tooltip, or none, and the effect that sets it. */
export function tooltipField<Shown extends Tooltip>(survivesTyping: boolean) {
  const set = StateEffect.define<Shown | null>();
  const field = StateField.define<Shown | null>({
    create: () => null,
    update(tooltip, transaction) {
      for (const effect of transaction.effects) {
        if (effect.is(set)) return effect.value;
        if (effect.is(fileHidden)) return null;
      }
      if (!tooltip || !(transaction.docChanged || transaction.selection)) return tooltip;
      return survivesTyping ? { ...tooltip, pos: transaction.changes.mapPos(tooltip.pos) } : null;
    },
    provide: (self) => [
      showTooltip.from(self),
      EditorView.focusChangeEffect.of((state, hasFocus) => (state.field(self) && !hasFocus ? set.of(null) : null)),
      EditorView.domEventObservers({
        keydown(event, view) {
          if (event.key === "Escape" && view.state.field(self)) view.dispatch({ effects: set.of(null) });
        },
      }),
    ],
  });
  return { field, set };
}

const { field, set } = tooltipField(false);

export const messages = field;

/** Shows a message until the cursor moves. With no text, it just removes the last one. */
export function showMessage(view: EditorView, text: string | undefined): void {
  const pos = view.state.selection.main.head;
  if (!text) {
    view.dispatch({ effects: set.of(null) });
    return;
  }
  const create = () => ({ dom: element("div", { class: "editor-message" }, ...withCodeSpans(text)) });
  view.dispatch({ effects: [set.of({ pos, create }), EditorView.announce.of(text), EditorView.scrollIntoView(pos)] });
}
