/** Colours names by what the server knows them to be, over the grammar's colours. */
import { type Extension, Prec, RangeSetBuilder } from "@codemirror/state";
import { Decoration } from "@codemirror/view";
import type { SemanticTokens } from "vscode-languageserver-protocol";
import type { Editor } from "../editor";
import { offsetAt, rangeOf } from "../positions";
import { TOKEN_CLASSES } from "../syntax/tokens";
import { decorationField, fetching } from "./fetching";

const MARKS = new Map(
  TOKEN_CLASSES.flatMap(({ name, types }) => types.map((type) => [type, Decoration.mark({ class: name })] as const)),
);

/** Each mark becomes an element, and a screen of very long lines could hold a hundred thousand. */
const MAX_MARKS = 5000;

export function semanticTokens(editor: Editor): Extension {
  const { view } = editor;
  const { field, set } = decorationField();
  return [
    Prec.highest(field),
    fetching<SemanticTokens>(editor, {
      feature: "semanticTokens/range",
      delay: 80,
      follows: "viewport",
      params: (span) => ({ range: rangeOf(view.state.doc, span) }),
      receive(tokens, span) {
        const types = editor.client.capabilities?.semanticTokensProvider?.legend.tokenTypes ?? [];
        const data = tokens?.data ?? [];
        const marks = new RangeSetBuilder<Decoration>();
        // A token is five numbers, the first two of which count from the token before.
        for (let index = 0, line = 0, character = 0, count = 0; index < data.length && count < MAX_MARKS; index += 5) {
          const [lines = 0, characters = 0, length = 0, type = 0] = data.slice(index, index + 4);
          line += lines;
          character = lines ? characters : character + characters;
          const from = offsetAt(view.state.doc, { line, character });
          const mark = MARKS.get(types[type] ?? "");
          if (!mark || !length || from + length < span.from || from > span.to) continue;
          marks.add(from, from + length, mark);
          count++;
        }
        view.dispatch({ effects: set.of(marks.finish()) });
      },
    }),
  ];
}
