/** The Open dialog: an empty project, the user's saved work, the examples and the lessons. */
import { examples, lessons } from "fip:content";
import { button, download, element, icon, iconButton } from "../dom";
import { addressOfWork, EMPTY_PROJECT } from "../storage/addresses";
import { PROBLEMS, type Unreadable, type Work } from "../storage/saved-work";
import type { Session } from "../storage/session";
import type { Workbench } from "../workbench";
import { exampleAddress, lessonAddress } from "./catalog";
import { credits } from "./credits";

export function mountPicker(parent: HTMLElement, session: Session, workbench: Workbench): void {
  const savedList = element("ul", { id: "saved-work" });
  const savedSection = section("Your work", savedList);
  const empty = button([icon("add"), "Empty project"], async () => {
    dialog.close();
    await session.go(EMPTY_PROJECT);
    const { uri, position } = workbench.cursor();
    workbench.reveal({ uri, range: { start: position, end: position } }); // The user can type at once.
  });
  const exampleRows = examples.map((example) =>
    element("li", {}, entry(exampleAddress(example), example.title, example.summary)),
  );
  const lessonRows = lessons.map((lesson, index) =>
    element("li", {}, entry(lessonAddress(lesson), `${index + 1}. ${lesson.title}`)),
  );
  const dialog = element(
    "dialog",
    { id: "picker", "aria-labelledby": "picker-title" },
    element(
      "header",
      {},
      element("h2", { id: "picker-title" }, "Open"),
      empty,
      iconButton("close", "Close", () => dialog.close()),
    ),
    savedSection,
    section("Examples", element("ul", {}, ...exampleRows)),
    section("Lessons", element("ul", { class: "columns" }, ...lessonRows)),
    credits(),
  );

  function entry(address: string, title: string, detail?: string): HTMLElement {
    const link = element("a", { class: "entry", href: `#${address}` }, ...caption(title, detail));
    link.addEventListener("click", () => dialog.close());
    return link;
  }

  function savedRow(work: Work): HTMLElement {
    const isShown = work.id === session.place?.work?.id;
    const details = [
      new Date(work.savedAt).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" }),
      isShown && "open now",
      work.isReset && "before a reset",
      session.saved.isUnsaved(work.id) && "not saved",
      firstLine(work),
    ];
    return deletable(work.id, work.title, entry(addressOfWork(work), work.title, details.filter(Boolean).join(" · ")));
  }

  function unreadableRow({ id, problem, json }: Unreadable): HTMLElement {
    const title = "Work that can't be opened";
    const text = element("div", { class: "entry" }, ...caption(title, `It ${PROBLEMS[problem]}.`));
    return deletable(
      id,
      title,
      text,
      button("Download", () => download(`fip-work-${id}.json`, json)),
    );
  }

  /** Makes a row with a Delete button, which asks before it deletes. */
  function deletable(id: string, title: string, ...content: HTMLElement[]): HTMLElement {
    const start = button("Delete", ask, { class: "quiet", "aria-label": `Delete ${title}` });
    const row = element("li", {}, ...content, start);

    function ask(): void {
      const keep = button("Keep", () => {
        question.replaceWith(start);
        start.focus();
      });
      const confirm = button("Delete for good", remove, { class: "danger" });
      // Keep takes the place of Delete, so that a double click deletes nothing.
      const question = element("span", { class: "question" }, confirm, keep);
      start.replaceWith(question);
      keep.focus();
    }

    function remove(): void {
      session.delete(id);
      listSavedWork();
      empty.focus();
    }

    return row;
  }

  function listSavedWork(): void {
    const { readable, unreadable } = session.saved.list();
    savedList.replaceChildren(...readable.map(savedRow), ...unreadable.map(unreadableRow));
    savedSection.hidden = !savedList.firstChild;
  }

  function open(): void {
    listSavedWork();
    dialog.showModal();
  }

  parent.append(button("Open", open, { "aria-haspopup": "dialog" }), dialog);
}

function section(title: string, list: HTMLElement): HTMLElement {
  return element("section", { "aria-label": title }, element("h3", {}, title), list);
}

function caption(title: string, detail?: string): HTMLElement[] {
  return [element("span", {}, title), ...(detail ? [element("small", {}, detail)] : [])];
}

/** Returns the start of the file that was shown, by which the user can tell projects apart. */
function firstLine({ files, active }: Work): string | undefined {
  return files.find(({ name }) => name === active)?.text.match(/\S.{0,60}/u)?.[0];
}
