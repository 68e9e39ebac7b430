/** Shows inferred types and type arguments in the lines. */
import type { Extension } from "@codemirror/state";
import { Decoration, WidgetType } from "@codemirror/view";
import type { InlayHint } from "vscode-languageserver-protocol";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { offsetAt, rangeOf } from "../positions";
import { decorationField, fetching } from "./fetching";

class HintWidget extends WidgetType {
  readonly text: string;
  readonly title: string | undefined;

  constructor({ label, tooltip }: InlayHint) {
    super();
    this.text = typeof label === "string" ? label : label.map((part) => part.value).join("");
    this.title = typeof tooltip === "string" ? tooltip : tooltip?.value;
  }

  override eq(other: HintWidget): boolean {
    return this.text === other.text && this.title === other.title;
  }

  /** A click on a hint places the cursor. */
  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    return element("span", { class: "inlay-hint", title: this.title, "aria-hidden": "true" }, this.text);
  }
}

export function inlayHints(editor: Editor): Extension {
  const { view } = editor;
  const { field, set } = decorationField();
  return [
    field,
    fetching<InlayHint[]>(editor, {
      feature: "inlayHint",
      delay: 300,
      follows: "viewport",
      params: (span) => ({ range: rangeOf(view.state.doc, span) }),
      receive(hints) {
        const widgets = (hints ?? []).map((hint) =>
          Decoration.widget({ widget: new HintWidget(hint), side: 1 }).range(offsetAt(view.state.doc, hint.position)),
        );
        view.dispatch({ effects: set.of(Decoration.set(widgets, true)) });
      },
    }),
  ];
}
