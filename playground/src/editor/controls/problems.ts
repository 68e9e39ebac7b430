/** Lists the problems of all the files. */
import { element } from "../../dom";
import type { Editor } from "../editor";
import { type Problem, placeLink, problemsIn, renderProblem } from "../features/diagnostics";
import type { OpenFile } from "../files";
import { fillList, showList, untilListChanges } from "./list";

export const PROBLEMS = "Problems";
const RANKS = ["error", "warning", "info", "hint"];
/** While the user types, the list waits for a pause of this many milliseconds. */
const DELAY = 200;

/** Returns the problems of the file that is shown and then those of the others, each file's worst first. */
export function allProblems({ files }: Editor): { file: OpenFile; problem: Problem }[] {
  return [...new Set([files.active, ...files.all])].flatMap((file) =>
    problemsIn(file.state)
      .sort((a, b) => RANKS.indexOf(a.severity) - RANKS.indexOf(b.severity))
      .map((problem) => ({ file, problem })),
  );
}

/** Shows the list, and keeps it up to date until it is closed. */
export function showProblems(editor: Editor): void {
  const list = showList(editor, PROBLEMS);
  let timer: number | undefined;

  function render(): void {
    const problems = allProblems(editor);
    const hadFocus = list.contains(document.activeElement);
    fillList(list, problems, ({ file, problem }) => {
      const content = renderProblem(editor, file, problem);
      content.firstElementChild?.prepend(placeLink(editor, { uri: file.uri, range: problem.original.range }), " ");
      return element("li", { class: `listed-problem ${problem.severity}` }, content);
    });
    const none = editor.client.capabilities ? "No problems." : "Not checked: the language server is not running.";
    if (!problems.length) list.append(element("li", { class: "none" }, none));
    if (hadFocus) list.focus();
  }

  function renderSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(render, DELAY);
  }

  const cancel = () => clearTimeout(timer);
  const changes = [editor.client.diagnosed, editor.client.ended, editor.files.tabsChanged];
  untilListChanges(...changes.map((event) => event.on(renderSoon)), cancel);
  render();
}
