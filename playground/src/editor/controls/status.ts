/** The bar under the editor: the server's progress or failure, the problems in brief, and the cursor's place. */
import type { Text } from "@codemirror/state";
import { button, element, slot, withCodeSpans } from "../../dom";
import type { Connection, ServerState } from "../../server/connection";
import type { Editor } from "../editor";
import { closeList, listChanged, shownList } from "./list";
import { allProblems, PROBLEMS, showProblems } from "./problems";

export function mountStatus(editor: Editor, connection: Connection): void {
  const { files, client } = editor;
  const bar = slot("status");
  const step = element("span", { role: "status" });
  const progress = element("progress", { "aria-label": "Loading the language server" });
  const loading = element("div", { class: "loading" }, progress, step);
  const reason = element("span", { role: "alert" });
  const retry = button("Try again", () => connection.restart());
  const failure = element("div", { class: "failure" }, reason, retry);
  const problems = button([], () => (shownList() === PROBLEMS ? closeList() : showProblems(editor)), {
    class: "quiet problems",
  });
  const cursor = element("span", { class: "cursor" });
  bar.append(loading, failure, problems, cursor);

  let server: ServerState = { kind: "loading", step: "Loading…", fraction: 0 };
  /** The texts that this server has checked. It is undefined until the server has checked any. */
  let checked: WeakSet<Text> | undefined;

  function showState(): void {
    const isChecked = checked?.has(files.active.state.doc);
    bar.dataset.state = server.kind !== "started" ? server.kind : isChecked ? "checked" : "checking";
    failure.hidden = server.kind !== "failed";
    loading.hidden = !failure.hidden || !!checked;
    problems.hidden = !checked;
    if (server.kind === "failed") reason.textContent = `The language server is not running. ${server.reason}`;
    step.textContent = server.kind === "loading" ? server.step : "Checking…";
    progress.value = server.kind === "loading" ? server.fraction : 1;
  }

  function showProblemsInBrief(): void {
    const all = allProblems(editor);
    const counts = ["error", "warning", "hint"].flatMap((severity) => {
      const { length } = all.filter(({ problem }) => problem.severity === severity);
      return length ? [element("b", { class: severity }, `${length} ${severity}${length > 1 ? "s" : ""}`), " "] : [];
    });
    const [first] = all;
    const where = first && first.file !== files.active ? `In ${first.file.name}: ` : "";
    const headline = first?.problem.message.split("\n", 1)[0] ?? "No problems";
    problems.replaceChildren(...counts, element("span", {}, where, ...withCodeSpans(headline)));
    problems.ariaExpanded = String(shownList() === PROBLEMS);
  }

  function showCursor(): void {
    const { line, character } = editor.at().position;
    cursor.textContent = `${files.active.isLibrary ? "Read-only · " : ""}${line + 1}:${character + 1}`;
  }

  connection.onState((state) => {
    server = state;
    checked = undefined;
    showState();
  });
  client.diagnosed.on((file) => {
    checked = (checked ?? new WeakSet<Text>()).add(file.state.doc);
  });
  for (const event of [client.diagnosed, files.textChanged, files.tabsChanged]) event.on(showState);
  for (const event of [client.diagnosed, files.tabsChanged, listChanged]) event.on(showProblemsInBrief);
  for (const event of [files.cursorMoved, files.textChanged, files.tabsChanged]) event.on(showCursor);
  showState();
  showCursor();
}
