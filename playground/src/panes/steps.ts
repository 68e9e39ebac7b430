/** Draws a trace up to the current step, with buttons and keys that go forward and back. */
import { button, element, type IconName, icon, withCodeSpans } from "../dom";
import type { Step, Term } from "./answers";
import { showRows } from "./rows";
import { count, sentence } from "./text";
import type { Draw, DrawingContext } from "./view";

/** How much of the trace before the current line is in the page. */
const SHOWN = { lines: 150, characters: 40_000 };
/** A line that is nested deeper is indented no further. */
const MAX_DEPTH = 10;

export const drawSteps: Draw = ({ trace }, { code, memory }) => {
  const lines: Step[] = trace?.start ? [{ term: trace.start, rules: [] }, ...trace.steps] : [];
  const last = lines.length - 1;
  const drawn: HTMLElement[] = [];
  const earlier = element("p", { class: "pane-note" });
  const board = element("ol", { class: "steps-board" });
  const ending = element("p", { class: "steps-ending" }, ...withCodeSpans(sentence(trace?.stopped ?? "")));
  const scroller = element("div", { class: "pane-scroller", tabindex: 0 }, earlier, board, ending);
  const slider = element("input", { type: "range", min: 0, max: last, "aria-label": "Step" });
  const place = element("span", { class: "steps-place" });
  const next = element("span", { class: "steps-next" });
  let current = 0;

  const moves = [
    { name: "first", label: "First step", key: "Home", to: () => 0 },
    { name: "left", label: "Step back", key: "ArrowLeft", to: () => current - 1 },
    { name: "right", label: "Step forward", key: "ArrowRight", to: () => current + 1 },
    { name: "last", label: "Last step", key: "End", to: () => last },
  ] satisfies { name: IconName; label: string; key: string; to(): number }[];
  const clamped = (index: number) => Math.max(0, Math.min(index, last));
  const buttons = moves.map(({ name, label, key, to }) =>
    button(icon(name), () => go(to()), {
      class: name === "right" ? "primary" : undefined,
      "aria-label": label,
      "aria-keyshortcuts": key,
      title: `${label} (${key.replace("ArrowLeft", "←").replace("ArrowRight", "→")})`,
    }),
  );

  function go(index: number): void {
    show(clamped(index));
    memory.step = current === last ? Infinity : current; // The end stays the end when the program changes.
  }

  function show(index: number): void {
    drawn[current]?.removeAttribute("aria-current");
    current = index;
    const first = firstShown(lines, current);
    const rows = lines.slice(first, current + 1).map((line, at) => {
      drawn[first + at] ??= drawLine(line, first + at === 0, code);
      return drawn[first + at] as HTMLElement;
    });
    showRows(board, rows);
    drawn[current]?.setAttribute("aria-current", "step");
    earlier.hidden = first === 0;
    earlier.textContent = `Go back to see the ${count(first, "earlier line")}.`;
    ending.hidden = current < last || !trace?.stopped;
    slider.value = String(current);
    place.textContent = `${current.toLocaleString("en")} / ${last.toLocaleString("en")}`;
    const following = lines[current + 1];
    next.textContent = following ? `Next: ${nameOfStep(following)}` : trace?.stopped ? "Stopped" : "A value";
    // A button that is `disabled` would drop the focus, and the keys with it.
    for (const [at, move] of moves.entries()) {
      buttons[at]?.setAttribute("aria-disabled", String(clamped(move.to()) === current));
    }
    scrollToCurrent();
  }

  /** Scrolls to the end, but no further than to the start of a tall line. */
  function scrollToCurrent(): void {
    scroller.scrollTop = drawn[current]?.offsetTop ?? 0;
  }

  const status = element("span", { class: "steps-status", role: "status" }, place, next);
  const controls = element("div", { class: "steps-controls" }, ...buttons, slider, status);
  const view = element("div", { class: "steps" }, controls, scroller);
  slider.disabled = last < 1;
  slider.addEventListener("input", () => go(slider.valueAsNumber));
  view.addEventListener("keydown", (event) => {
    const move = moves.find(({ key }) => key === event.key);
    if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(move.to());
  });
  show(clamped(memory.step ?? 0));
  return { element: view, focusTarget: () => buttons[2], onShown: scrollToCurrent };
};

function firstShown(lines: Step[], current: number): number {
  let room = SHOWN.characters;
  for (let first = current; ; first--) {
    const line = lines[first];
    const pieces = line ? [line.term, ...Object.values(line.where ?? {})].flat() : [];
    room -= pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (first <= 0 || room < 0 || current - first + 1 === SHOWN.lines) return first;
  }
}

function rulesOf({ rules, summedSteps }: Step): string {
  return summedSteps ? count(summedSteps, "step") : rules.join(", ");
}

function nameOfStep(line: Step): string {
  const rule = line.rules.find((each) => each !== "Step-cntx"); // That one only leads to the redex.
  return rule ?? (rulesOf(line) || (line.name ? `work out ${line.name}` : "resume the outer term"));
}

function drawLine(line: Step, isFirst: boolean, code: DrawingContext["code"]): HTMLElement {
  const term = (pieces: Term) => pieces.map((piece, at) => (at % 2 ? element("mark", {}, code(piece)) : code(piece)));
  const rules = rulesOf(line);
  const sign = rules ? "↪" : line.name || isFirst ? "" : "=";
  const definitions = Object.entries(line.where ?? {}).map(([name, value]) =>
    element("div", { class: "steps-where" }, element("i", {}, "where "), code(`${name} = `), ...term(value)),
  );
  const row = element(
    "li",
    {},
    element("span", { class: "steps-sign" }, sign),
    element("div", { class: "steps-term" }, line.name && code(`${line.name} = `), ...term(line.term), ...definitions),
    rules && element("span", { class: "steps-rules" }, rules),
  );
  row.style.setProperty("--depth", String(Math.min(line.depth ?? 0, MAX_DEPTH)));
  return row;
}
