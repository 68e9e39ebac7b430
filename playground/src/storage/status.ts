/** Says in the header what is open and whether it is saved, and offers to reset it. */
import "./storage.css";
import { button, element } from "../dom";
import type { Session } from "./session";

export function mountStatus(parent: HTMLElement, session: Session): void {
  const pageTitle = document.title;
  const title = element("span", { id: "place-title" });
  const state = element("span", { id: "save-state" });
  const reset = button("Reset", () => session.reset(), {
    class: "quiet",
    title: "Go back to the original. Your edits are kept.",
    hidden: true,
  });
  session.changed.on(() => {
    const { place, isSaved } = session;
    title.textContent = place?.title ?? "";
    document.title = `${title.textContent} · ${pageTitle}`;
    state.textContent = isSaved === undefined ? "" : isSaved ? "Saved" : "Not saved";
    state.classList.toggle("unsaved", isSaved === false);
    reset.hidden = !session.canReset;
  });
  parent.append(title, state, reset);
}
