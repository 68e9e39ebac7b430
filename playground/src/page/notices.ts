/** Shows messages in a corner of the page. */
import { button, element, iconButton, slot, withCodeSpans } from "../dom";

/** Shows a message until the user dismisses it. A message that is there already is shown once. */
export function notify(message: string, action?: { label: string; run(): void }): void {
  const notices = slot("notices");
  const text = element("p", {}, ...withCodeSpans(message));
  for (const shown of [...notices.children]) if (shown.firstChild?.isEqualNode(text)) shown.remove();
  const notice = element(
    "div",
    { class: "notice" },
    text,
    action &&
      button(action.label, () => {
        notice.remove();
        action.run();
      }),
    iconButton("close", "Dismiss", () => notice.remove()),
  );
  notices.append(notice);
}
