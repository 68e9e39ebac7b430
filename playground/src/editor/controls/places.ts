/** Lists places in files, each with its line of code. */
import { Text } from "@codemirror/state";
import type { Location } from "vscode-languageserver-protocol";
import { element } from "../../dom";
import type { Editor } from "../editor";
import { placeLink } from "../features/diagnostics";
import type { OpenFile } from "../files";
import { LIBRARY } from "../library";
import { rangeOf, type Span, spanOf } from "../positions";
import { fillList, showList, untilListChanges } from "./list";

/** How many characters are shown on either side of a place. */
const CONTEXT = 50;

interface Place extends Span {
  uri: string;
  doc: Text;
  /** The user's file, with which the place moves. The library never changes. */
  file: OpenFile | undefined;
}

/** Shows a list of places, which follows the edits, renames and deletions of their files. */
export function showPlaces(editor: Editor, title: string, locations: Location[]): void {
  const { files } = editor;
  const library = new Map(LIBRARY.map(({ uri, text }) => [uri, Text.of(text.split("\n"))]));
  const places = locations.map(({ uri, range }): Place => {
    const file = library.has(uri) ? undefined : files.find(uri);
    const doc = file?.state.doc ?? library.get(uri) ?? Text.empty;
    return { ...spanOf(doc, range), uri, doc, file };
  });
  const list = showList(editor, title);
  const render = () => {
    const remaining = places.filter(({ file }) => !file || files.all.includes(file));
    fillList(list, remaining, (place) => renderPlace(editor, place));
  };
  render();
  list.querySelector("button")?.focus();
  untilListChanges(
    files.tabsChanged.on(render),
    files.textChanged.on((file, transactions) => {
      for (const place of places.filter((each) => each.file === file)) {
        for (const { changes, newDoc } of transactions) {
          place.from = changes.mapPos(place.from, 1);
          place.to = changes.mapPos(place.to, 1);
          place.doc = newDoc;
        }
      }
      render();
    }),
  );
}

function renderPlace(editor: Editor, { from, to, uri, doc, file }: Place): HTMLElement {
  const line = doc.lineAt(from);
  const end = Math.min(to, line.to, from + CONTEXT);
  const code = element(
    "code",
    {},
    doc.sliceString(Math.max(line.from, from - CONTEXT), from).trimStart(),
    element("mark", {}, doc.sliceString(from, end)),
    doc.sliceString(end, Math.min(line.to, end + CONTEXT)),
  );
  const link = placeLink(editor, { uri: file?.uri ?? uri, range: rangeOf(doc, { from, to }) });
  return element("li", { class: "listed-place" }, link, code);
}
