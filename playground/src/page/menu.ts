/** A menu that pops up, for the mouse, the keyboard and touch. */
import { button, element } from "../dom";

export interface MenuItem {
  label: string;
  /** The keys that do the same. */
  keys?: string;
  run(): void;
}

const MARGIN = 6;

/** Shows the groups of items under `place`, or above it if there is no room. */
export function showMenu(
  label: string,
  groups: MenuItem[][],
  place: Pick<DOMRect, "left" | "top" | "bottom">,
): HTMLElement {
  const opener = document.activeElement;
  const menu = element("div", { class: "menu", role: "menu", popover: "auto", "aria-label": label });
  const close = () => {
    menu.hidePopover();
    if (opener instanceof HTMLElement) opener.focus();
  };
  const entryFor = ({ label, keys, run }: MenuItem) =>
    button(
      [element("span", {}, label), keys && element("kbd", { "aria-hidden": "true" }, keys)],
      () => {
        close();
        run();
      },
      { class: "quiet", role: "menuitem", tabindex: -1 },
    );
  for (const group of groups.filter((items) => items.length)) {
    menu.append(element("div", { role: "group" }, ...group.map(entryFor)));
  }

  const entries = [...menu.querySelectorAll("button")];
  menu.addEventListener("keydown", (event) => {
    const next = stepThrough(entries, event.key, "ArrowUp", "ArrowDown");
    if (next) next.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
  });
  menu.addEventListener("toggle", () => menu.matches(":popover-open") || menu.remove());

  document.body.append(menu);
  menu.showPopover();
  const { width, height } = menu.getBoundingClientRect();
  const top = place.bottom + height + MARGIN > innerHeight ? place.top - height - 2 : place.bottom + 2;
  menu.style.left = `${Math.max(MARGIN, Math.min(place.left, innerWidth - width - MARGIN))}px`;
  menu.style.top = `${Math.max(MARGIN, top)}px`;
  entries[0]?.focus();
  return menu;
}

export function closeMenu(): void {
  document.querySelector<HTMLElement>(".menu:popover-open")?.hidePopover();
}

/** Makes `control` open a menu of the groups that `items` gives at the time. */
export function withMenu(control: HTMLElement, items: () => MenuItem[][]): HTMLElement {
  control.ariaHasPopup = "menu";
  control.ariaExpanded = "false";
  // A press outside a menu closes it. The click that follows must not open it again.
  let wasOpen = false;
  control.addEventListener("pointerdown", () => {
    wasOpen = control.ariaExpanded === "true";
  });
  control.addEventListener("click", ({ detail: clicks }) => {
    if (clicks && wasOpen) return;
    const menu = showMenu(control.ariaLabel ?? control.textContent, items(), control.getBoundingClientRect());
    control.ariaExpanded = "true";
    menu.addEventListener("beforetoggle", () => {
      control.ariaExpanded = "false";
    });
  });
  return control;
}

/** Returns the one of `all` to which a key moves the focus, going round at the ends. */
export function stepThrough<Item extends Element>(
  all: Item[],
  key: string,
  previous: string,
  next: string,
): Item | undefined {
  const index = all.findIndex((each) => each.matches(":focus"));
  const target = { [previous]: index - 1, [next]: (index + 1) % all.length, Home: 0, End: -1 }[key];
  return target === undefined ? undefined : all.at(target);
}
