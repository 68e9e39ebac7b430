/** The dialog that lists the keys. */
import { button, element } from "../../dom";
import { buttonRow, showDialog } from "../../page/dialogs";
import { ACTIONS } from "./actions";
import { spelled } from "./keys";

/** CodeMirror's own keys, and the mouse. */
const OTHERS = [
  { label: "Leave the editor", keys: ["Esc Tab"] },
  { label: "Go to definition, by mouse", keys: ["Mod-click"] },
  { label: "Add a cursor", keys: ["Alt-click"] },
];

export function showHelp(): void {
  const rows = [...OTHERS, ...ACTIONS].map(({ label, keys }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      element("td", {}, ...keys.map((each) => element("kbd", {}, spelled(each)))),
    ),
  );
  const introduction = element(
    "p",
    { tabindex: -1, autofocus: true },
    "Fi+ and CP are checked and run here in your browser, and nothing is sent anywhere. ",
    "Without a keyboard, place the cursor and use the Code menu. Keys with a space between them are pressed in turn.",
  );
  const close = button("Close", () => dialog.close());
  const dialog = showDialog("Help", introduction, element("table", {}, ...rows), buttonRow(close));
  dialog.classList.add("help");
}
