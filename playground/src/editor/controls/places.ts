/** Lists places in files, each with its line of code. */
import { Text } from "@codemirror/state";
import type { Location } from "vscode-languageserver-protocol";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { placeLink } from "../features/diagnostics";
import { libraryFiles } from "../library";
import { spanOf } from "../positions";
import { fillList, showList } from "./list";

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
}
