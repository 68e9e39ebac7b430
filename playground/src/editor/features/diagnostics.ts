/** Marks the server's diagnostics in the text, and shows each with its whole message, its places and its fixes. */
import "./problem.css";
import { forEachDiagnostic, linter, lintGutter, type Diagnostic as Mark, setDiagnostics } from "@codemirror/lint";
import type { EditorState, Extension } from "@codemirror/state";
import type { CodeAction, Diagnostic, Location } from "vscode-languageserver-protocol";
import { button, element, icon, withCodeSpans } from "../../dom";
import type { Editor } from "../editor";
import type { OpenFile } from "../files";
import { spanOf } from "../positions";

export interface Problem extends Mark {
  original: Diagnostic;
}

const SEVERITIES = { 1: "error", 2: "warning", 3: "info", 4: "hint" } as const;
const UNNECESSARY = 1;

/** Returns a file's problems in order, at the places to which edits have moved them. */
export function problemsIn(state: EditorState): Problem[] {
  const problems: Problem[] = [];
  forEachDiagnostic(state, (mark, from, to) => problems.push({ ...(mark as Problem), from, to }));
  return problems.sort((a, b) => a.from - b.from);
}

export function hasErrors(state: EditorState): boolean {
  return problemsIn(state).some((problem) => problem.severity === "error");
}

export function diagnostics(editor: Editor): Extension {
  editor.client.diagnosed.on((file, found) => {
    const problems = found.map(
      (original): Problem => ({
        ...spanOf(file.state.doc, original.range),
        original,
        severity: SEVERITIES[original.severity ?? 1],
        message: typeof original.message === "string" ? original.message : original.message.value,
        markClass: original.tags?.includes(UNNECESSARY) ? "unnecessary" : undefined,
        renderMessage() {
          return renderProblem(editor, file, this);
        },
      }),
    );
    editor.files.update(file, setDiagnostics(file.state, problems));
  });
  // With no server to replace them, they would stay for good, whatever the user then mends.
  editor.client.ended.on(() => {
    for (const file of editor.files.all) editor.files.update(file, setDiagnostics(file.state, []));
  });
  return [linter(null), lintGutter({ markerFilter: (marks) => marks.filter((mark) => mark.severity !== "hint") })];
}

export function renderProblem(editor: Editor, file: OpenFile, { message, original }: Problem): HTMLElement {
  const [headline = "", ...lines] = message.split("\n");
  // The related places go between what is wrong and the advice, as on the command line.
  const adviceStart = lines.findIndex((line) => /^(note|help): /.test(line));
  const advice = adviceStart < 0 ? [] : lines.splice(adviceStart);
  const code = element("span", { class: "problem-code" }, String(original.code ?? ""));
  return element(
    "div",
    { class: "problem" },
    element("p", { class: "problem-headline" }, ...withCodeSpans(headline), " ", code),
    ...lines.map(renderLine),
    ...(original.relatedInformation ?? []).map(({ location, message }) =>
      element("p", {}, placeLink(editor, location), " ", ...withCodeSpans(message)),
    ),
    ...advice.map(renderLine),
    renderFixes(editor, file, original),
  );
}

function renderLine(line: string): HTMLElement {
  const [label = ""] = line.match(/^(note|help):/) ?? [];
  return element("p", {}, label && element("b", {}, label), ...withCodeSpans(line.slice(label.length)));
}

/** Makes a link to a place, such as `main.fip:3:14`. */
export function placeLink(editor: Editor, location: Location): HTMLElement {
  const { uri, range } = location;
  const name = editor.files.find(uri)?.name ?? uri.split("/").slice(-2).join("/");
  const label = `${name}:${range.start.line + 1}:${range.start.character + 1}`;
  return button(label, () => editor.reveal(location), { class: "link place" });
}

/** Makes the buttons of a diagnostic's quick fixes. The server is asked for them only when they would be seen. */
function renderFixes(editor: Editor, file: OpenFile, diagnostic: Diagnostic): HTMLElement {
  const fixes = element("div", { class: "problem-fixes" });
  const { doc } = file.state;
  const isForIt = ({ code, message }: Diagnostic) => code === diagnostic.code && message === diagnostic.message;
  const observer = new IntersectionObserver(async (entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    const params = { range: diagnostic.range, context: { diagnostics: [diagnostic], only: ["quickfix"] } };
    const actions = await editor.query<CodeAction[] | null>("codeAction", params, { file });
    for (const { title, edit, diagnostics } of actions ?? []) {
      if (!edit || !diagnostics?.some(isForIt)) continue;
      const fix = () => {
        if (file.state.doc !== doc) return;
        editor.apply(edit);
        editor.files.show(file);
        editor.view.focus();
      };
      fixes.append(button([icon("bulb"), element("span", {}, ...withCodeSpans(title))], fix));
    }
  });
  if (!file.isLibrary) observer.observe(fixes);
  return fixes;
}
