/** Colours code, in the editor and outside it. The grammar loads after the editor is shown. */
import "./tokens.css";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { Tag, tagHighlighter } from "@lezer/highlight";
import type { StateStack } from "vscode-textmate";
import { element } from "../../dom";
import type { Token, Tokenizer } from "./grammar";
import { TOKEN_CLASSES } from "./tokens";

/** Outside the editor, text past this many characters stays plain, so that a huge value can't freeze the page. */
const MAX_COLOURED = 20_000;

let loaded: Tokenizer | undefined;
/** If the grammar can't be fetched, code stays plain until the server colours it. */
const loading = import("./grammar")
  .then(async ({ loadTokenizer }) => {
    loaded = await loadTokenizer();
    return loaded;
  })
  .catch((error) => console.warn("The grammar could not be loaded.", error));

/** Returns code as coloured text. If the grammar is still loading, the colours follow. */
export function highlight(code: string): DocumentFragment {
  if (loaded) return coloured(code, loaded);
  const fragment = new DocumentFragment();
  const text = fragment.appendChild(new Text(code));
  void loading.then((tokenize) => tokenize && text.replaceWith(coloured(code, tokenize)));
  return fragment;
}

function coloured(code: string, tokenize: Tokenizer): DocumentFragment {
  const fragment = new DocumentFragment();
  let state: StateStack | undefined;
  for (const [number, line] of code.slice(0, MAX_COLOURED).split("\n").entries()) {
    if (number) fragment.append("\n");
    const result = tokenize(line, state);
    state = result.state;
    let start = 0;
    for (const { end, name } of result.tokens) {
      fragment.append(element("span", { class: name }, line.slice(start, end)));
      start = end;
    }
  }
  fragment.append(code.slice(MAX_COLOURED));
  return fragment;
}

/** Gives the extension that colours an editor, which tokenizes in slices and only as far as it shows. */
export async function editorHighlighting(): Promise<Extension> {
  const tokenize = await loading;
  if (!tokenize) return [];
  const tags = TOKEN_CLASSES.map(({ name }) => ({ class: name, tag: Tag.define() }));
  const language = StreamLanguage.define<{ stack?: StateStack; rest: Token[] }>({
    tokenTable: Object.fromEntries(tags.map((each) => [each.class, each.tag])),
    startState: () => ({ rest: [] }),
    copyState: ({ stack, rest }) => ({ stack, rest: [...rest] }),
    blankLine(state) {
      state.stack = tokenize("", state.stack).state;
    },
    token(stream, state) {
      if (stream.sol()) {
        const line = tokenize(stream.string, state.stack);
        state.stack = line.state;
        state.rest = line.tokens.filter(({ end }) => end > 0).reverse();
      }
      const token = state.rest.pop();
      stream.pos = token?.end ?? stream.string.length;
      return token?.name ?? null;
    },
  });
  return [language, syntaxHighlighting(tagHighlighter(tags))];
}
