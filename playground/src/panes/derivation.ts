/** Draws a derivation as a tree that folds. Its rows are siblings in the page, so its depth is no matter. */
import { button, element, icon, withCodeSpans } from "../dom";
import type { Judgement } from "./answers";
import { showRows } from "./rows";
import { count, sentence } from "./text";
import type { Draw, DrawingContext } from "./view";

/** A longer derivation that holds starts with only its first levels open. */
const MAX_UNFOLDED_ROWS = 30;
const OPEN_LEVELS = 3;

interface Row {
  node: Judgement;
  parent: Row | undefined;
  depth: number;
  /** Among its parent's premises, from 1. */
  ordinal: number;
  isOpen: boolean;
  isVisible: boolean;
  element?: HTMLElement;
}

export const drawDerivation: Draw = ({ derivation = [] }, { code }) => {
  const rows = rowsOf(derivation);
  const tree = element("div", { class: "derivation-tree", role: "tree", "aria-label": "Derivation" });
  const scroller = element("div", { class: "pane-scroller" }, tree);
  const holds = derivation[0]?.holds;
  for (const row of rows) {
    row.isOpen = !row.node.holds || (!!holds && (rows.length <= MAX_UNFOLDED_ROWS || row.depth < OPEN_LEVELS));
  }
  const cause = rows.find(({ node }) => !node.holds && node.premises.every((index) => derivation[index]?.holds));
  let visible: Row[] = [];
  let current = cause ?? rows[0];

  function render(): void {
    const hadFocus = tree.contains(document.activeElement);
    for (const row of rows) row.isVisible = !row.parent || (row.parent.isVisible && row.parent.isOpen);
    visible = rows.filter((row) => row.isVisible);
    const elements = visible.map((row) => {
      row.element ??= drawRow(row, code);
      if (row.node.premises.length) row.element.setAttribute("aria-expanded", String(row.isOpen));
      return row.element;
    });
    showRows(tree, elements);
    select(current?.isVisible ? current : rows[0], hadFocus);
  }

  function select(row: Row | undefined, takesFocus = true): void {
    if (!row) return;
    current?.element?.setAttribute("tabindex", "-1");
    current = row;
    row.element?.setAttribute("tabindex", "0");
    if (takesFocus) row.element?.focus();
  }

  function setOpen(some: Row[], isOpen: boolean): void {
    for (const row of some) row.isOpen = isOpen;
    render();
  }

  tree.addEventListener("click", ({ target }) => {
    const row = visible.find((each) => each.element?.contains(target as Node));
    const isSelectingText = !getSelection()?.isCollapsed && tree.contains(getSelection()?.anchorNode ?? null);
    select(row);
    if (row && !isSelectingText) setOpen([row], !row.isOpen);
  });
  tree.addEventListener("keydown", (event) => {
    const row = current;
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    const at = visible.indexOf(row);
    const folds = row.node.premises.length > 0;
    const actions: Record<string, () => void> = {
      ArrowDown: () => select(visible[at + 1]),
      ArrowUp: () => select(visible[at - 1]),
      ArrowRight: () => folds && (row.isOpen ? select(visible[at + 1]) : setOpen([row], true)),
      ArrowLeft: () => (folds && row.isOpen ? setOpen([row], false) : select(row.parent)),
      Home: () => select(visible[0]),
      End: () => select(visible.at(-1)),
      Enter: () => setOpen([row], !row.isOpen),
      " ": () => setOpen([row], !row.isOpen),
    };
    if (actions[event.key]) event.preventDefault();
    actions[event.key]?.();
  });

  render();
  const controls = element(
    "div",
    { class: "derivation-controls" },
    element("strong", { "data-holds": String(holds) }, holds ? "✓ Holds" : "✗ Fails"),
    element("span", {}, count(rows.length, "judgement")),
    button("Unfold all", () => setOpen(rows, true), { class: "quiet" }),
    button("Fold all", () => setOpen(rows, false), { class: "quiet" }),
  );
  return {
    element: element("div", { class: "derivation" }, controls, scroller),
    focusTarget: () => current?.element,
    onShown() {
      const shown = cause?.element;
      if (shown) scroller.scrollTop = shown.offsetTop + shown.offsetHeight - scroller.clientHeight;
    },
  };
};

/** Lists each judgement before its premises. A shared subderivation gets rows for each of its uses. */
function rowsOf(derivation: Judgement[]): Row[] {
  const rows: Row[] = [];
  const pending: [index: number, ordinal: number, parent?: Row][] = [[0, 1]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [index, ordinal, parent] = next;
    const node = derivation[index];
    if (!node) continue;
    const row = { node, parent, ordinal, depth: parent ? parent.depth + 1 : 0, isOpen: false, isVisible: false };
    rows.push(row);
    for (const [at, premise] of [...node.premises.entries()].reverse()) pending.push([premise, at + 1, row]);
  }
  return rows;
}

function drawRow({ node, parent, depth, ordinal }: Row, code: DrawingContext["code"]): HTMLElement {
  const row = element(
    "div",
    {
      role: "treeitem",
      tabindex: -1,
      "aria-level": depth + 1,
      "aria-posinset": ordinal,
      "aria-setsize": parent?.node.premises.length ?? 1,
      "data-holds": String(node.holds),
    },
    element("span", { class: "derivation-fold" }, node.premises.length > 0 && icon("down")),
    element(
      "div",
      {},
      !node.holds && element("b", { role: "img", "aria-label": "Fails:" }, "✗ "),
      node.rule && element("span", { class: "derivation-rule" }, node.rule),
      " ",
      code(node.judgement),
      node.reason && element("p", {}, ...withCodeSpans(sentence(node.reason))),
      node.elided && element("p", { class: "pane-note" }, "Premises are left out. Put the cursor on a smaller part."),
    ),
  );
  row.style.setProperty("--depth", String(depth));
  return row;
}
