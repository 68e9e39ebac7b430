/** Lists places in files, each with its line of code. */
import { Text } from "@codemirror/state";
import type { Location } from "vscode-languageserver-protocol";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { placeLink } from "../features/diagnostics";
import { libraryFiles } from "../library";
import { rangeOf, spanOf } from "../positions";
import { fillList, listChanged, MAX_ENTRIES, showList } from "./list";

/** How many characters are shown on either side of a place. */
const CONTEXT = 50;

export async function showPlaces(editor: Editor, title: string, places: Location[]): Promise<void> {
  const library = await libraryFiles();
  const unopened = new Map(library.map(({ uri, text }) => [uri, Text.of(text.split("\n"))]));
  const list = showList(editor, title);
  fillList(list, places, (place) => {
    const doc = editor.files.find(place.uri)?.state.doc ?? unopened.get(place.uri) ?? Text.empty;
    const span = spanOf(doc, place.range);
    const line = doc.lineAt(span.from);
    const end = Math.min(span.to, line.to, span.from + CONTEXT);
    const code = element(
      "code",
      {},
      doc.sliceString(Math.max(line.from, span.from - CONTEXT), span.from).trimStart(),
      element("mark", {}, doc.sliceString(span.from, end)),
      doc.sliceString(end, Math.min(line.to, end + CONTEXT)),
    );
    return element("li", { class: "listed-place" }, placeLink(editor, place), code);
  });
  list.querySelector("button")?.focus();
  followEdits(editor, places.slice(0, MAX_ENTRIES));
}

/** Moves the places with the text until the list is closed, so that its links still lead to them. */
function followEdits({ files }: Editor, places: Location[]): void {
  const stopFollowing = files.textChanged.on((file, transactions) => {
    for (const place of places.filter(({ uri }) => files.find(uri) === file)) {
      for (const { startState, changes, newDoc } of transactions) {
        const { from, to } = spanOf(startState.doc, place.range);
        place.range = rangeOf(newDoc, { from: changes.mapPos(from, 1), to: changes.mapPos(to, 1) });
      }
    }
  });
  const stopWaiting = listChanged.on(() => {
    stopFollowing();
    stopWaiting();
  });
}
