/** Offers the server's completions, and the VS Code extension's snippets. */
import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  insertCompletionText,
  pickedCompletion,
  selectedCompletion,
  snippet,
  snippetCompletion,
} from "@codemirror/autocomplete";
import { type Extension, Prec, type Transaction, type TransactionSpec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { CompletionItem, CompletionList } from "vscode-languageserver-protocol";
import snippets from "../../../../editors/vscode/snippets.json";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { fileHidden } from "../files";
import { renderMarkup } from "../markdown";
import { changesOf, offsetAt } from "../positions";
import { isInText, WORD } from "../syntax/configuration";
import { highlight } from "../syntax/highlighting";

interface Option extends Completion {
  /** Whether it is a keyword, or inserts its label and nothing else. */
  isJustWord?: boolean;
}

const KEYWORD_KIND = 14;
const SNIPPET_FORMAT = 2;
/** Fewer letters are more likely the start of a new name than of a snippet. */
const SNIPPET_LETTERS = 3;
/** CodeMirror's icon for each of the protocol's kinds that the server uses. */
const ICONS: Record<number, string> = {
  2: "method",
  3: "function",
  4: "class",
  5: "property",
  6: "variable",
  7: "type",
  8: "type",
  14: "keyword",
  17: "namespace",
};

const SNIPPETS = Object.values(snippets).map(({ prefix, body, description }) =>
  snippetCompletion(templateOf([body].flat().join("\n")), { label: prefix, detail: description, boost: -99 }),
);

export function completion(editor: Editor): Extension {
  return [
    Prec.highest(
      keymap.of([
        { key: "Tab", run: acceptCompletion },
        { key: "Enter", run: closeIfTypedOut },
      ]),
    ),
    autocompletion({ override: [(context) => complete(editor, context)], activateOnTypingDelay: 30 }),
    EditorView.updateListener.of(({ transactions, view }) => {
      if (transactions.some(({ effects }) => effects.some((effect) => effect.is(fileHidden)))) closeCompletion(view);
    }),
  ];
}

/** Lets Enter start a new line after a word that is complete, in place of accepting that same word. */
function closeIfTypedOut(view: EditorView): false {
  const option: Option | null = selectedCompletion(view.state);
  const { head } = view.state.selection.main;
  const typed = view.state.sliceDoc(view.state.wordAt(head)?.from ?? head, head);
  if (option?.isJustWord && option.label === typed) closeCompletion(view);
  return false;
}

async function complete(editor: Editor, context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  const triggers = editor.client.capabilities?.completionProvider?.triggerCharacters;
  if (!triggers || state.readOnly) return null;
  const wordStart = state.wordAt(pos)?.from ?? pos;
  const startsName = /^[\p{L}_]/u.test(state.sliceDoc(wordStart, pos));
  const triggerCharacter = triggers.find((each) => each === state.sliceDoc(pos - 1, pos));
  if (!explicit && !startsName && !triggerCharacter) return null;

  const cancellation = new AbortController();
  context.addEventListener("abort", () => cancellation.abort(), { onDocChange: true });
  const why = triggerCharacter && !explicit ? { triggerKind: 2, triggerCharacter } : { triggerKind: 1 };
  const params = { ...editor.at(pos), context: why };
  const list = await editor.query<CompletionList | null>("completion", params, { signal: cancellation.signal });
  if (!list) return null;

  const edit = list.items[0]?.textEdit;
  const from = edit && "range" in edit ? offsetAt(state.doc, edit.range.start) : wordStart;
  const options = list.items.map((item) => optionFor(editor, item));
  const typed = state.sliceDoc(from, pos);
  if (typed.length >= SNIPPET_LETTERS && !isInText(state, pos) && !triggers.includes(state.sliceDoc(from - 1, from))) {
    const isNew = ({ label }: Completion) => label.startsWith(typed) && !options.some((each) => each.label === label);
    options.push(...SNIPPETS.filter(isNew));
  }
  // A whole list is narrowed here as the word grows, but for the letter that brings in the snippets.
  const narrows = (text: string) => text.startsWith(typed) && WORD.test(text) && text.length !== SNIPPET_LETTERS;
  return { from, options, validFor: list.isIncomplete ? undefined : narrows };
}

function optionFor(editor: Editor, item: CompletionItem): Option {
  return {
    isJustWord: item.kind === KEYWORD_KIND || (item.textEdit?.newText === item.label && !item.additionalTextEdits),
    label: item.filterText ?? item.label,
    displayLabel: item.filterText && item.label,
    sortText: item.sortText,
    detail: item.detail,
    type: item.kind && ICONS[item.kind],
    apply: (view, option, from, to) => accept(view, item, option, from, to),
    info: item.data ? () => documentation(editor, item) : undefined,
  };
}

/** Inserts an item together with its other edits, such as an `open`, as one step to undo. */
function accept(view: EditorView, item: CompletionItem, option: Completion, from: number, to: number): void {
  const { state } = view;
  const text = item.textEdit?.newText ?? item.label;
  // These lie before the word, so typing in it has not moved them.
  const others = { changes: changesOf(state.doc, item.additionalTextEdits ?? []) };
  const finish = (spec: TransactionSpec) =>
    view.dispatch(spec, others, { annotations: pickedCompletion.of(option), scrollIntoView: true });
  if (item.insertTextFormat === SNIPPET_FORMAT) {
    const dispatch = ({ changes, selection, effects }: Transaction) =>
      finish({ changes, selection, effects, userEvent: "input.complete" });
    snippet(templateOf(text))({ state, dispatch }, null, from, to);
  } else {
    finish(insertCompletionText(state, text, from, to));
  }
}

async function documentation(editor: Editor, item: CompletionItem): Promise<HTMLElement | null> {
  const resolved = await editor.client.request<CompletionItem>("completionItem/resolve", item).catch(() => item);
  if (!resolved.documentation) return null;
  const dom = renderMarkup(resolved.documentation);
  if (item.detail) dom.prepend(element("pre", {}, highlight(item.detail)));
  return dom;
}

/** Converts a snippet from the protocol's syntax to CodeMirror's, where every place has braces. */
function templateOf(text: string): string {
  return text.replace(/\\([$\\])|\$(\d+)/g, (_, escaped, place) => escaped ?? `\${${place}}`);
}
