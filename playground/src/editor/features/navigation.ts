/** Goes to definitions, and lists references. */
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Location } from "vscode-languageserver-protocol";
import { IS_APPLE } from "../controls/keys";
import { showPlaces } from "../controls/places";
import type { Editor } from "../editor";
import { showMessage } from "./tooltips";

const PLURALS = {
  definition: "Definitions",
  typeDefinition: "Type definitions",
  implementation: "Implementations",
  references: "References",
};

/** Goes to the place that the server gives for the cursor, or lists them if there are several. */
export async function goTo(editor: Editor, feature: keyof typeof PLURALS): Promise<void> {
  const context = feature === "references" ? { includeDeclaration: true } : undefined;
  const answer = await editor.ask<Location[] | Location | null>(feature, { ...editor.at(), context });
  if (answer === undefined) return;
  const [first, ...others] = [answer ?? []].flat();
  if (!first) showMessage(editor.view, `No ${PLURALS[feature].toLowerCase()} were found.`);
  else if (others.length || feature === "references") showPlaces(editor, PLURALS[feature], [first, ...others]);
  else editor.reveal(first);
}

/** Ctrl-click, or Cmd-click on a Mac, goes to the definition. */
export function definitionOnClick(editor: Editor): Extension {
  return EditorView.domEventHandlers({
    mousedown(event, view) {
      const anchor = event.button === 0 && (IS_APPLE ? event.metaKey : event.ctrlKey) ? view.posAtCoords(event) : null;
      if (anchor === null) return false;
      view.dispatch({ selection: { anchor } });
      view.focus();
      void goTo(editor, "definition");
      return true;
    },
  });
}
