/** The lesson beside the editor, and the header's button that shows and hides it. */
import { type Lesson, lessons } from "fip:content";
import type { Location } from "vscode-languageserver-protocol";
import { button, element, icon, iconButton } from "../dom";
import { uriOf } from "../project";
import type { Session } from "../storage/session";
import type { Workbench } from "../workbench";
import { lessonAddress, lessonAt, solutionAddress } from "./catalog";
import { credits } from "./credits";

export function mountLesson(panel: HTMLElement, header: HTMLElement, session: Session, workbench: Workbench): void {
  /** The lesson in the panel. It stays there, hidden, while something else is open. */
  let shown: Lesson | undefined;
  let isClosed = false;

  const toggle = button([icon("book"), "Tour"], toggleTour, { id: "tour-toggle", "aria-controls": panel.id });
  const list = element(
    "select",
    { "aria-label": "Lessons" },
    ...lessons.map(({ title }, index) => element("option", {}, `${index + 1}. ${title}`)),
  );
  const previous = iconButton("left", "Previous lesson", () => goTo(list.selectedIndex - 1));
  const next = iconButton("right", "Next lesson", () => goTo(list.selectedIndex + 1));
  const article = element("article", { tabindex: -1 });
  const solution = button("", toggleSolution);
  const onward = button(["Next", icon("right")], goOn, { class: "primary" });

  function goTo(index: number): void {
    const lesson = lessons[index];
    if (lesson) session.go(lessonAddress(lesson));
  }

  /** Goes to the next lesson from the end of this one, and takes the keyboard to its start. */
  function goOn(): void {
    article.focus({ preventScroll: true });
    goTo(list.selectedIndex + 1);
  }

  async function toggleSolution(): Promise<void> {
    if (!shown) return;
    await session.go(isAtSolution(shown) ? lessonAddress(shown) : solutionAddress(shown));
    if (isAtSolution(shown) && !session.place?.work) workbench.reveal(firstChange(shown));
  }

  function isAtSolution(lesson: Lesson): boolean {
    return session.place?.source === solutionAddress(lesson);
  }

  function toggleTour(): void {
    isClosed = !panel.hidden;
    if (lessonAt(session.place?.source)) update();
    else session.go(lessonAddress(shown ?? lastEdited(session) ?? lessons[0]));
  }

  function close(): void {
    toggleTour();
    toggle.focus();
  }

  function update(): void {
    const lesson = lessonAt(session.place?.source);
    const isNew = lesson !== undefined && lesson !== shown;
    if (isNew) isClosed = false;
    panel.hidden = !lesson || isClosed;
    toggle.setAttribute("aria-expanded", String(!panel.hidden));
    if (isNew) show(lesson);
    if (lesson) solution.textContent = isAtSolution(lesson) ? "Back to my attempt" : "Show the solution";
  }

  function show(lesson: Lesson): void {
    shown = lesson;
    list.selectedIndex = lessons.indexOf(lesson);
    previous.disabled = lesson === lessons[0];
    next.disabled = lesson === lessons.at(-1);
    onward.hidden = next.disabled;
    article.replaceChildren(element("h2", {}, lesson.title), textOf(lesson, workbench));
    panel.scrollTop = 0;
    scrollTo(0, 0); // On a phone the page scrolls too.
  }

  list.addEventListener("change", () => goTo(list.selectedIndex));
  session.changed.on(update);
  header.append(toggle);
  panel.append(
    element("nav", { "aria-label": "Tour" }, previous, list, next, iconButton("close", "Close the lesson", close)),
    article,
    element("footer", {}, element("div", { class: "actions" }, solution, onward), credits()),
  );
  update();
}

function lastEdited(session: Session): Lesson | undefined {
  return session.saved.list().readable.flatMap(({ source }) => lessonAt(source) ?? [])[0];
}

/** Returns the first line that the solution changes. */
function firstChange({ start, solution }: Lesson): Location {
  const [before = [], after = []] = [start, solution].map(({ files }) =>
    files.find(({ name }) => name === solution.active)?.text.split("\n"),
  );
  const line = Math.max(
    0,
    after.findIndex((text, index) => text !== before[index]),
  );
  const end = { line, character: after[line]?.length ?? 0 };
  return { uri: uriOf(solution.active), range: { start: { line, character: 0 }, end } };
}

function textOf(lesson: Lesson, workbench: Workbench): DocumentFragment {
  const template = element("template");
  template.innerHTML = lesson.html;
  for (const code of template.content.querySelectorAll("code.language-fip")) {
    code.replaceChildren(workbench.highlight(code.textContent.trimEnd()));
  }
  return template.content;
}
