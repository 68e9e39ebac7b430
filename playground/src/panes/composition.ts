/** Draws the grid of a composition, whose names lead to their definitions. */
import type { Location } from "vscode-languageserver-protocol";
import { gridHtml, STYLE } from "../../../editors/shared/grid";
import { button, element } from "../dom";
import type { Draw } from "./view";

export const drawComposition: Draw = ({ composition }, { reveal }) => {
  const locations: Location[] = [];
  const grid = element("div", { class: "composition" });
  // The renderer escapes every name and type.
  if (composition) grid.innerHTML = gridHtml(composition, (location) => String(locations.push(location) - 1));
  for (const link of grid.querySelectorAll("a")) {
    const location = locations[Number(link.getAttribute("href"))];
    if (location) link.replaceWith(button(link.textContent, () => reveal(location), { class: "link" }));
  }
  const style = element("style", {}, `.composition { ${STYLE} }`);
  return { element: element("div", { class: "pane-scroller", tabindex: 0 }, style, grid) };
};
