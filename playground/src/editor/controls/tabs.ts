/** The tabs, with the buttons that add a file, change one, and open the library. */
import "./tabs.css";
import { button, element, icon, iconButton, slot } from "../../dom";
import { type MenuItem, stepThrough, withMenu } from "../../page/menu";
import type { Editor } from "../editor";
import { hasErrors } from "../features/diagnostics";
import type { OpenFile } from "../files";
import { LIBRARY } from "../library";
import { addFile, removeFile, renameFile } from "./file-dialogs";

const START = { line: 0, character: 0 };

export function tabs(editor: Editor): HTMLElement {
  const { files, client } = editor;
  const list = element("div", { class: "file-tabs", role: "tablist", "aria-label": "Files" });
  const panel = slot("editor");
  panel.role = "tabpanel";
  /** A file keeps its element, so that a double click and the focus survive a change of tab. */
  const made = new WeakMap<OpenFile, HTMLElement>();

  function tabOf(file: OpenFile): HTMLElement {
    const tab = made.get(file) ?? newTab(editor, file);
    made.set(file, tab);
    const name = tab.querySelector(".name");
    if (name && name.textContent !== file.name) name.textContent = file.name;
    tab.ariaSelected = String(file === files.active);
    tab.tabIndex = file === files.active ? 0 : -1;
    return tab;
  }

  function render(): void {
    const all = files.all.map(tabOf);
    if (all.length !== list.children.length || all.some((tab, index) => tab !== list.children[index])) {
      list.replaceChildren(...all);
    }
    panel.ariaLabel = files.active.name;
    const { offsetLeft, offsetWidth } = tabOf(files.active);
    list.scrollLeft = Math.min(offsetLeft, Math.max(list.scrollLeft, offsetLeft + offsetWidth - list.clientWidth));
  }

  function markErrors(file: OpenFile): void {
    const isFaulty = hasErrors(file.state);
    tabOf(file).classList.toggle("has-errors", isFaulty);
    tabOf(file).title = isFaulty ? "This file has errors" : "";
  }

  list.addEventListener("keydown", (event) => {
    const next = stepThrough(files.all.map(tabOf), event.key, "ArrowLeft", "ArrowRight");
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  });
  list.addEventListener("wheel", ({ deltaY }) => list.scrollBy(deltaY, 0), { passive: true });
  files.tabsChanged.on(render);
  client.diagnosed.on(markErrors);
  client.ended.on(() => files.all.forEach(markErrors));
  render();

  return element(
    "div",
    { class: "files" },
    list,
    iconButton("add", "New file", () => addFile(editor)),
    withMenu(
      iconButton("more", "File", () => {}),
      () => fileMenu(editor),
    ),
    withMenu(
      iconButton("book", "Library", () => {}),
      () => libraryMenu(editor),
    ),
  );
}

function newTab(editor: Editor, file: OpenFile): HTMLElement {
  const name = element("span", { class: "name" });
  const tab = button([file.isLibrary && icon("lock"), name], () => editor.files.show(file), { role: "tab" });
  if (file.isLibrary) {
    // For the mouse only, as a tab may hold no other control. The File menu does the same.
    const close = tab.appendChild(
      element("span", { class: "close", title: "Close", "aria-hidden": "true" }, icon("close")),
    );
    close.addEventListener("click", (event) => {
      event.stopPropagation();
      removeFile(editor, file);
    });
  } else {
    tab.addEventListener("dblclick", () => renameFile(editor, file));
  }
  return tab;
}

function fileMenu(editor: Editor): MenuItem[][] {
  const { active, all, own } = editor.files;
  const remove = () => removeFile(editor, active);
  const changes = active.isLibrary
    ? [{ label: `Close ${active.name}`, run: remove }]
    : [
        { label: `Rename ${active.name}…`, run: () => renameFile(editor, active) },
        ...(own.length > 1 ? [{ label: `Delete ${active.name}…`, run: remove }] : []),
      ];
  // Not all the tabs may be in view.
  const others = all.filter((file) => file !== active);
  return [changes, others.map((file) => ({ label: file.name, run: () => editor.files.show(file) }))];
}

function libraryMenu(editor: Editor): MenuItem[][] {
  const items = LIBRARY.map(({ name, uri }) => ({
    label: name,
    run: () => editor.reveal({ uri, range: { start: START, end: START } }),
  }));
  return [items];
}
