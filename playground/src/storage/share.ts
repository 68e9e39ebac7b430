/** The Share button, and the dialog that shows its link. */
import "./storage.css";
import { button, element } from "../dom";
import type { Workbench } from "../workbench";
import { makeLink } from "./link";
import { Refusal } from "./stored-project";

/** Some chat and mail programs cut a longer link. */
const LONG_LINK = 4000;

export function mountShare(parent: HTMLElement, workbench: Workbench): void {
  const field = element("input", { readonly: true, "aria-label": "Link", autofocus: true });
  const status = element("p", { role: "status" });
  const remark = element("p", { class: "remark" });
  const dialog = element(
    "dialog",
    { id: "share", "aria-labelledby": "share-title" },
    element("h2", { id: "share-title" }, "Share"),
    status,
    element("div", { class: "link" }, field, button("Copy", copy)),
    remark,
    element(
      "footer",
      {},
      button("Done", () => dialog.close(), { class: "primary" }),
    ),
  );

  async function share(): Promise<void> {
    try {
      field.value = await makeLink(new URL(location.pathname, location.href).href, workbench.project());
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      workbench.notify(error.message);
      return;
    }
    remark.textContent = "The link itself holds your files as they are now. Nothing is uploaded.";
    if (field.value.length > LONG_LINK) {
      remark.append(` It has ${field.value.length.toLocaleString("en")} characters, so some programs may cut it.`);
    }
    dialog.showModal();
    await copy();
  }

  async function copy(): Promise<void> {
    status.textContent = "Copying…";
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      status.textContent = "The link is copied.";
    } catch {
      status.textContent = "The browser didn't let the page copy the link. Copy it from here.";
    }
  }

  parent.append(button("Share", share), dialog);
}
