/** Marks the other occurrences of the name at the cursor. */
import type { Extension } from "@codemirror/state";
import { Decoration } from "@codemirror/view";
import type { DocumentHighlight } from "vscode-languageserver-protocol";
import type { Editor } from "../editor";
import { spanOf } from "../positions";
import { decorationField, fetching } from "./fetching";

const MARK = Decoration.mark({ class: "occurrence" });

export function occurrences(editor: Editor): Extension {
  const { view } = editor;
  const { field, set } = decorationField();
  return [
    field,
    fetching<DocumentHighlight[]>(editor, {
      feature: "documentHighlight",
      delay: 250,
      follows: "cursor",
      params: () => editor.at(),
      receive(found) {
        const spans = (view.hasFocus && found ? found : []).map(({ range }) => spanOf(view.state.doc, range));
        const marks = spans.filter(({ from, to }) => from < to).map(({ from, to }) => MARK.range(from, to));
        view.dispatch({ effects: set.of(Decoration.set(marks, true)) });
      },
    }),
  ];
}
