/** Splits lines into coloured tokens with the project's TextMate grammar. */
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import wasmPath from "vscode-oniguruma/release/onig.wasm";
import { INITIAL, parseRawGrammar, Registry, type StateStack } from "vscode-textmate";
import source from "../../../../syntax/fip.tmLanguage.json";
import { TOKEN_CLASSES } from "./tokens";

export interface Token {
  end: number;
  /** The name of one of `TOKEN_CLASSES`. */
  name: string | undefined;
}

/** Gives a line's tokens and the state after it. Before the first line there is no state. */
export type Tokenizer = (line: string, state?: StateStack) => { tokens: Token[]; state: StateStack };

/** A longer line is left plain, as in VS Code, until the server's semantic tokens colour it. */
const MAX_LINE_LENGTH = 2000;
/** So is the rest of a line after this many tokens, since each becomes an element. */
const MAX_LINE_TOKENS = 200;
const REMEMBERED_LINES = 1000;

export async function loadTokenizer(): Promise<Tokenizer> {
  await loadWASM(await (await fetch(new URL(wasmPath, import.meta.url))).arrayBuffer());
  // TextMate matches scopes only against a theme, so each class stands in one as a made-up colour.
  const colourOf = (index: number) => `#${String(index + 1).padStart(6, "0")}`;
  const registry = new Registry({
    onigLib: Promise.resolve({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (text) => new OnigString(text),
    }),
    theme: {
      settings: TOKEN_CLASSES.map(({ scopes }, index) => ({
        scope: scopes,
        settings: { foreground: colourOf(index) },
      })),
    },
    loadGrammar: async () => null,
  });
  const grammar = await registry.addGrammar(parseRawGrammar(JSON.stringify(source), "fip.json"));
  const names = registry
    .getColorMap()
    .map((colour) => TOKEN_CLASSES.find((_, index) => colourOf(index) === colour)?.name);

  const tokenize = memoized((line, state) => {
    // The numbers come in pairs: where a token starts, and its attributes.
    const { tokens: numbers, ruleStack } = grammar.tokenizeLine2(line, state);
    const tokens = Array.from({ length: Math.min(numbers.length / 2, MAX_LINE_TOKENS) }, (_, index) => ({
      end: Math.min(numbers[2 * index + 2] ?? line.length, line.length),
      name: names[foregroundOf(numbers[2 * index + 1] ?? 0)],
    }));
    if (numbers.length / 2 > MAX_LINE_TOKENS) tokens.push({ end: line.length, name: undefined });
    return { tokens, state: ruleStack };
  });
  return (line, state = INITIAL) =>
    line.length > MAX_LINE_LENGTH ? { tokens: [{ end: line.length, name: undefined }], state } : tokenize(line, state);
}

/** Remembers recent lines, since after each key CodeMirror asks again for dozens that have not changed. */
function memoized(tokenize: (line: string, state: StateStack) => ReturnType<Tokenizer>): typeof tokenize {
  const recent = new Map<string, { state: StateStack; result: ReturnType<Tokenizer> }>();
  return (line, state) => {
    const known = recent.get(line);
    if (known?.state.equals(state)) return known.result;
    const result = tokenize(line, state);
    if (recent.size >= REMEMBERED_LINES) recent.clear();
    recent.set(line, { state, result });
    return result;
  };
}

/** Returns the index of the colour in a token's attributes, which vscode-textmate keeps in bits 15 to 23. */
function foregroundOf(attributes: number): number {
  return (attributes >>> 15) & 0x1ff;
}
