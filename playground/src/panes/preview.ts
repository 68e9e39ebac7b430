/**
 * Draws a String as HTML or SVG. The sandbox stops scripts, forms and refreshes, and the policy stops every load.
 * Neither stops a browser from connecting to a host ahead of need, so the markup also loses its addresses.
 */
import createPurifier from "dompurify";
import { POLICY_TAG } from "../../../editors/shared/preview";
import { element } from "../dom";
import { drawOutput } from "./listing";
import { count, startOf } from "./text";
import type { Draw } from "./view";

/** More would hold up the page while it is cleaned. */
const MAX_CHARACTERS = 500_000;
const MAX_TAGS = 15_000;
const MAX_ATTRIBUTES_OF_TAG = 200;

const ADDRESS = /^(xlink:href|href|src|srcset|poster|background|action)$/;
const LINK_STYLE = "<style>:where(a[data-link]) { color: #00e; text-decoration: underline; }</style>";

class TooManyAttributes extends Error {}

const purifier = createPurifier();
purifier.addHook("beforeSanitizeAttributes", ({ attributes }) => {
  if (attributes?.length > MAX_ATTRIBUTES_OF_TAG) throw new TooManyAttributes();
});
purifier.addHook("afterSanitizeAttributes", (node) => {
  for (const { name, value } of [...node.attributes]) {
    const isLink = node.localName === "a" || node.localName === "area";
    if (!ADDRESS.test(name) || (!isLink && name !== "srcset" && /^(#|data:)/.test(value))) continue;
    node.removeAttribute(name);
    if (isLink) node.setAttribute("data-link", "");
  }
});

export const drawPreview: Draw = (answer, context) => {
  const markup = answer.string;
  if (markup === null) {
    const view = drawOutput(answer, context);
    const advice = "There is no String to show. Put the cursor on an expression that gives HTML or SVG as a String.";
    view.element.prepend(element("p", { class: "pane-note" }, advice));
    return view;
  }
  const shown = startOf(markup, MAX_CHARACTERS)
    .split("<", MAX_TAGS + 1)
    .join("<");
  const srcdoc = `<!DOCTYPE html>${POLICY_TAG}${LINK_STYLE}${cleaned(shown)}`;
  const cut = `Only the first ${count(shown.length, "character")} are shown.`;
  return {
    element: element(
      "div",
      { class: "preview" },
      shown !== markup && element("p", { class: "pane-note" }, cut),
      element("iframe", { title: "The value as HTML", sandbox: "", srcdoc }),
    ),
  };
};

function cleaned(markup: string): string {
  try {
    return purifier.sanitize(markup, { WHOLE_DOCUMENT: true });
  } catch (error) {
    if (!(error instanceof TooManyAttributes)) throw error;
    return `<p>This is not drawn, as one of its tags has more than ${MAX_ATTRIBUTES_OF_TAG} attributes.</p>`;
  }
}
