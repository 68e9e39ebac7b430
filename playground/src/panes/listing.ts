/** Draws values, the messages of `trace` and core terms, a page at a time. */
import { button, download, element } from "../dom";
import type { Output } from "./answers";
import { count, startOf } from "./text";
import type { Draw, DrawingContext, View } from "./view";

const PAGE = { entries: 400, characters: 40_000 };

interface Entry {
  kind: Output["kind"] | "line";
  text: string;
}

export const drawOutput: Draw = ({ output = [] }, context) => listing(output, context);

export const drawCore: Draw = ({ text }, context) =>
  listing(
    text.split("\n").map((line) => ({ kind: "line", text: line })),
    context,
  );

function listing(entries: Entry[], { code }: DrawingContext): View {
  const list = element("div", { class: "pane-listing" });
  const left = element("span");
  const save = button("Save it all", () => download("output.txt", entries.map(({ text }) => `${text}\n`).join("")));
  const more = element("p", { class: "pane-more" }, left, button("Show more", showPage), save);
  const scroller = element("div", { class: "pane-scroller", tabindex: 0 }, list, more);
  let unseen = entries.reduce((sum, { text }) => sum + text.length, 0);
  let index = 0;
  let offset = 0; // In the entry at `index`.

  function showPage(): void {
    const end = index + PAGE.entries;
    let room = PAGE.characters;
    for (let entry = entries[index]; entry && index < end && room > 1; entry = entries[index]) {
      const text = startOf(entry.text.slice(offset), room);
      const isCode = entry.kind === "line" || (entry.kind === "value" && !offset);
      list.append(element("div", { "data-kind": entry.kind }, isCode ? code(text) : text));
      room -= text.length;
      unseen -= text.length;
      offset += text.length;
      if (offset === entry.text.length) [index, offset] = [index + 1, 0];
    }
    left.textContent = count(unseen, "more character");
    if (index < entries.length) return;
    if (more.contains(document.activeElement)) scroller.focus();
    more.remove();
  }

  showPage();
  return { element: scroller };
}
