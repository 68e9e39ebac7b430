/** Comments, brackets, words and indentation, as the VS Code extension configures them. */
import { type IndentContext, indentService, indentUnit, matchBrackets, syntaxTree } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import {
  autoClosingPairs,
  brackets,
  comments,
  wordPattern,
} from "../../../../editors/vscode/language-configuration.json";

/** Matches a text that is one whole word. */
export const WORD = new RegExp(`^(?:${wordPattern.pattern})$`, wordPattern.flags);

const OPENERS = brackets.map(([open]) => open);
const CLOSERS = brackets.map(([, close]) => close);
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

const LANGUAGE_DATA = {
  commentTokens: {
    line: comments.lineComment,
    block: { open: comments.blockComment[0], close: comments.blockComment[1] },
  },
  closeBrackets: { brackets: autoClosingPairs.map(({ open }) => open) },
  indentOnInput: new RegExp(`^\\s*[\\${CLOSERS.join("\\")}]$`),
  wordChars: ASCII.filter((character) => WORD.test(`a${character}`)).join(""),
};

export const languageConfiguration: Extension = [
  EditorState.languageData.of(() => [LANGUAGE_DATA]),
  EditorState.tabSize.of(2),
  indentUnit.of("  "),
  indentService.of(indentation),
];

/** Whether the character before `offset` is in a comment, a string or a document's text. */
export function isInText(state: EditorState, offset: number): boolean {
  return /comment|string/.test(syntaxTree(state).resolveInner(offset, -1).name);
}

/** A line is indented like the one before it, and more after an opening bracket. A closing one goes under its opener's line. */
function indentation(context: IndentContext, offset: number): number {
  const { state } = context;
  const line = context.lineAt(offset);
  const first = line.text.search(/\S/);
  if (CLOSERS.includes(context.textAfterPos(line.from).trim()[0])) {
    const match = matchBrackets(state, line.from + first + 1, -1);
    if (match?.end) return context.lineIndent(match.end.from, -1);
  }
  if (!line.from) return 0;
  // A new line may be only planned, in which case the one before it ends where that would start.
  const previous = state.doc.lineAt(context.simulatedBreak === line.from ? line.from : line.from - 1);
  const before = previous.text.slice(0, line.from - previous.from);
  const code = before.trimEnd();
  const opens = OPENERS.includes(code.at(-1)) && !isInText(state, previous.from + code.length);
  return context.countColumn(before, before.search(/\S|$/)) + (opens ? context.unit : 0);
}
