/** Makes elements. Strings become text nodes, so no text is ever read as HTML. */

type Child = Node | string | false | null | undefined;
/** `true` sets an attribute with no value. `false` and `undefined` leave it out. */
type Attributes = Record<string, string | number | boolean | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) made.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) made.append(child);
  return made;
}

/** Makes a button. Its `class` may be `primary`, `quiet` or `link`. */
export function button(content: Child | Child[], onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, ...[content].flat());
  made.addEventListener("click", () => onClick());
  return made;
}

/** Makes a button that shows only an icon. */
export function iconButton(name: IconName, label: string, onClick: () => void): HTMLButtonElement {
  return button(icon(name), onClick, { class: "quiet icon-button", "aria-label": label, title: label });
}

/** Returns the pieces of a message, with what stands between backticks as code. */
export function withCodeSpans(text: string): (Node | string)[] {
  return text.split(/(?<!`)`([^`]+)`(?!`)/).map((piece, index) => (index % 2 ? element("code", {}, piece) : piece));
}

/** Has the browser save `text` as a file. */
export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000); // Safari reads it later.
}

/** Returns the element of index.html that has this id. */
export function slot(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

/** Paths to stroke, on a grid of 16 by 16. */
const ICONS = {
  add: "M8 3v10M3 8h10",
  book: "M8 4.5C6.5 3 4 3 2 3v9c2 0 4.5 0 6 1.5C9.5 12 12 12 14 12V3c-2 0-4.5 0-6 1.5v9",
  bulb: "M6 11.5c0-2-2.2-2.7-2.2-5.3a4.2 4.2 0 0 1 8.4 0c0 2.6-2.2 3.3-2.2 5.3zM6.5 14h3",
  close: "M4 4l8 8M12 4l-8 8",
  down: "M4 6l4 4 4-4",
  first: "M4 4v8M12 4L8 8l4 4",
  format: "M2 3h12M6 6.3h8M6 9.7h8M2 13h8",
  help: "M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M6.2 6.3c0-2.2 3.6-2.2 3.6 0C9.8 7.7 8 7.6 8 9M8 11.3v.1",
  last: "M12 4v8M4 4l4 4-4 4",
  left: "M10 4L6 8l4 4",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5",
  moon: "M13.5 9.5a5.8 5.8 0 1 1-7-7 5.2 5.2 0 0 0 7 7z",
  more: "M3 8a.5.5 0 1 0 0-.01M7.5 8a.5.5 0 1 0 0-.01M12 8a.5.5 0 1 0 0-.01",
  play: "M4.5 2.8v10.4L13 8z",
  right: "M6 4l4 4-4 4",
  stop: "M4 4h8v8H4z",
  sun: "M8 5.2a2.8 2.8 0 1 0 0 5.6 2.8 2.8 0 0 0 0-5.6M8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1 1M12 12l1 1M3 13l1-1M12 4l1-1",
};
export type IconName = keyof typeof ICONS;

export function icon(name: IconName): SVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", ICONS[name]);
  return svg;
}
