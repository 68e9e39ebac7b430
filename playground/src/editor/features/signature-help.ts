/** Shows the type of the function that is being called, with the current parameter marked. */
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { SignatureHelp, SignatureInformation } from "vscode-languageserver-protocol";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { renderMarkup } from "../markdown";
import { highlight } from "../syntax/highlighting";
import { showMessage, tooltipField } from "./tooltips";

const { field, set } = tooltipField(true);

export function signatureHelp(editor: Editor): Extension {
  return [
    field,
    EditorView.updateListener.of(({ state, docChanged, selectionSet, transactions }) => {
      if (!docChanged && !selectionSet) return;
      const { head } = state.selection.main;
      const typed = transactions.some((each) => each.isUserEvent("input.type")) && state.sliceDoc(head - 1, head);
      const trigger = editor.client.capabilities?.signatureHelpProvider?.triggerCharacters?.find(
        (each) => each === typed,
      );
      // The server learns of the edit after this listener has run.
      if (trigger || state.field(field)) queueMicrotask(() => update(editor, trigger));
    }),
  ];
}

export async function showSignature(editor: Editor): Promise<void> {
  if ((await update(editor)) === null) showMessage(editor.view, "The cursor is not in a call.");
}

/** The latest request. It is sent again if an edit overtakes it, so that fast typing still opens the help. */
let latest: object | undefined;

async function update(editor: Editor, triggerCharacter?: string): Promise<SignatureHelp | null | undefined> {
  const { view } = editor;
  const { doc, selection } = view.state;
  const file = editor.files.active;
  const wasShown = !!view.state.field(field);
  const context = { triggerKind: triggerCharacter ? 2 : 1, triggerCharacter, isRetrigger: wasShown };
  latest = context;
  const help = await editor.query<SignatureHelp | null>("signatureHelp", { ...editor.at(), context });
  const shown = view.state.field(field);
  if (latest !== context || file !== editor.files.active || !view.hasFocus || (wasShown && !shown)) return undefined;
  if (view.state.doc !== doc) return update(editor, triggerCharacter);

  const signature = help?.signatures[help.activeSignature ?? 0];
  const { head } = selection.main;
  const pos = shown && doc.lineAt(shown.pos).number === doc.lineAt(head).number ? shown.pos : head;
  const tooltip = signature && { pos, above: true, create: () => ({ dom: render(signature) }) };
  if (tooltip || shown) view.dispatch({ effects: set.of(tooltip ?? null) });
  return help;
}

function render({ label, parameters, activeParameter, documentation }: SignatureInformation): HTMLElement {
  const active = parameters?.[activeParameter ?? -1]?.label;
  const [from, to] = Array.isArray(active) ? active : [0, 0];
  const parameter = element("mark", {}, highlight(label.slice(from, to)));
  const dom = renderMarkup(documentation ?? { kind: "markdown", value: "" });
  dom.classList.add("signature");
  dom.prepend(element("pre", {}, highlight(label.slice(0, from)), parameter, highlight(label.slice(to))));
  return dom;
}
