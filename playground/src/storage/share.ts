/** The Share button, and the dialog that shows its link. */
import "./storage.css";
import { button, element } from "../dom";
import { buttonRow, showDialog } from "../page/dialogs";
import type { Workbench } from "../workbench";
import { makeLink } from "./link";
import { Refusal } from "./stored-project";

/** Some chat and mail programs cut a longer link. */
const LONG_LINK = 4000;

export function mountShare(parent: HTMLElement, workbench: Workbench): void {
  async function share(): Promise<void> {
    try {
      showLink(await makeLink(location.origin + location.pathname, workbench.project()));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      workbench.notify(error.message);
    }
  }

  parent.append(button("Share", share, { "aria-haspopup": "dialog" }));
}

/** Shows the link, and tries to copy it. Safari refuses that so long after the click, but allows the Copy button. */
function showLink(link: string): void {
  const status = element("p", { role: "status" });
  const field = element("input", { readonly: true, "aria-label": "Link", value: link });
  const remark = element(
    "p",
    { class: "remark" },
    "The link itself holds your files as they are now. Nothing is uploaded.",
    link.length > LONG_LINK && ` It has ${link.length.toLocaleString("en")} characters, so some programs may cut it.`,
  );
  const row = element("div", { class: "link-row" }, field, button("Copy", copy));
  const done = button("Done", () => dialog.close(), { class: "primary" });
  const dialog = showDialog("Share", status, row, remark, buttonRow(done));
  dialog.id = "share";

  async function copy(): Promise<void> {
    status.textContent = "Copying…";
    field.setSelectionRange(0, link.length, "backward");
    try {
      await navigator.clipboard.writeText(link);
      status.textContent = "The link is copied.";
    } catch {
      status.textContent = "The browser didn't let the page copy the link. Copy it from here.";
      field.focus();
    }
  }

  void copy();
}
