/** The panes beside the editor: their tabs, the bar that says what is shown, and the states without an answer. */
import "./panes.css";
import { Text } from "@codemirror/state";
import type { Range } from "vscode-languageserver-protocol";
import type { Target } from "../../../editors/shared/commands";
import { button, element, withCodeSpans } from "../dom";
import { spanOf } from "../editor/positions";
import { stepThrough } from "../page/menu";
import type { Workbench } from "../workbench";
import { BUDGET, Follower, type State } from "./follower";
import { type Mode, PANES, type Pane, paneOf } from "./table";
import { codeMaker, sentence, startOf } from "./text";
import type { DrawingContext, View } from "./view";

const MAX_EXCERPT_LENGTH = 120;

export function mountPanes(parent: HTMLElement, workbench: Workbench): void {
  new Panes(parent, workbench).choose(PANES[0]);
}

class Panes {
  readonly #tabs = new Map<Pane, HTMLElement>();
  readonly #subject = element("div", { class: "pane-subject" });
  readonly #choices = element("div", { class: "pane-choices", role: "group", "aria-label": "What to show" });
  readonly #status = element("div", { class: "pane-status", role: "status" });
  readonly #body = element("div", { class: "pane-body", tabindex: -1 });
  readonly #panel = element("div", { id: "pane", role: "tabpanel" });
  readonly #follower: Follower;
  readonly #code: DrawingContext["code"];
  /** The mode that each pane had last. */
  readonly #modes = new Map<Pane, Mode>();
  #pane = PANES[0];
  /** The view, and the data that it was drawn from, so that an equal answer leaves it alone. */
  #drawn: { view: View; data: string } | undefined;
  /** What views keep, and the pane, mode and place that it is for. */
  #memory: { subject: string; kept: DrawingContext["memory"] } | undefined;
  #hasHeardFromServer = false;

  constructor(parent: HTMLElement, workbench: Workbench) {
    this.#code = codeMaker((code) => workbench.highlight(code));
    this.#follower = new Follower(
      workbench,
      this.#pane.modes[0],
      (state) => this.#show(state),
      (mode) => modeElsewhere(this.#pane, mode),
    );
    const bar = element("div", { class: "pane-bar" }, this.#subject, this.#choices);
    this.#panel.append(bar, this.#status, this.#body);
    parent.append(this.#tabList(), this.#panel);

    // Projects have files of one name, so a place alone doesn't tell their code apart.
    workbench.onOpen(() => {
      this.#drawn = undefined;
      this.#memory = undefined;
    });
    workbench.onCommand((command, target) => {
      const [pane, mode] = paneOf(command, (target as { kind?: string }).kind) ?? [];
      if (!pane || !mode) return;
      this.#select(pane);
      this.#follower.run(mode, target as Target);
      // These two are worked by keys. After the others, the user may want to type on.
      if (command === "fip.steps" || command === "fip.explain") this.#body.focus({ preventScroll: true });
      parent.scrollIntoView({ block: "nearest" });
    });
  }

  choose(pane: Pane): void {
    this.#select(pane);
    this.#follower.show(this.#modes.get(pane) ?? pane.modes[0]);
  }

  #tabList(): HTMLElement {
    for (const [index, pane] of PANES.entries()) {
      const attributes = { id: `pane-tab-${index}`, role: "tab", "aria-controls": this.#panel.id };
      const choose = () => pane === this.#pane || this.choose(pane);
      this.#tabs.set(pane, button(pane.label, choose, attributes));
    }
    const list = element("div", { class: "pane-tabs", role: "tablist", "aria-label": "Panes" }, ...this.#tabs.values());
    list.addEventListener("keydown", (event) => {
      const tab = stepThrough([...this.#tabs.values()], event.key, "ArrowLeft", "ArrowRight");
      if (!tab || event.altKey || event.metaKey) return;
      event.preventDefault();
      tab.focus();
      tab.click();
    });
    return list;
  }

  #select(pane: Pane): void {
    if (pane !== this.#pane) {
      this.#setBody(undefined);
      this.#subject.replaceChildren();
      this.#choices.replaceChildren();
    }
    this.#pane = pane;
    for (const [each, tab] of this.#tabs) {
      tab.setAttribute("aria-selected", String(each === pane));
      tab.tabIndex = each === pane ? 0 : -1;
      if (each === pane) this.#panel.setAttribute("aria-labelledby", tab.id);
    }
  }

  #show(state: State): void {
    const follower = this.#follower;
    this.#modes.set(this.#pane, modeElsewhere(this.#pane, follower.mode));
    this.#panel.dataset.state = state.kind;
    this.#body.setAttribute("aria-busy", String(state.kind === "running"));
    this.#hasHeardFromServer ||= state.kind === "answered" || state.kind === "refused";
    this.#showChoices(state);
    if (state.kind === "answered") {
      this.#showAnswer(state);
    } else if (state.kind === "running") {
      // The last answer stays, dimmed, until the next is there.
      if (!this.#hasHeardFromServer) this.#setStatus("Starting…");
      else this.#setStatus("Running…", ["Stop it", () => follower.stop()]);
    } else {
      this.#subject.replaceChildren();
      this.#setBody(undefined);
      if (state.kind === "stopped") {
        this.#setStatus("Stopped.", ["Run it again", () => follower.run()]);
        return;
      }
      this.#setStatus();
      const texts = [sentence(state.message), ...(state.isAboutCode ? [this.#pane.help] : [])];
      const paragraphs = texts.map((text) => element("p", {}, ...withCodeSpans(text)));
      this.#body.append(element("div", { class: "pane-empty" }, ...paragraphs));
    }
  }

  #showAnswer({ answer, uri, source }: State & { kind: "answered" }): void {
    const { title, range, finished, ...content } = answer;
    const reveal: DrawingContext["reveal"] = (location) => this.#follower.reveal(location);
    this.#subject.replaceChildren(
      range ? button(title, () => reveal({ uri, range }), { class: "link", title: "Select it in the editor" }) : title,
      range && source ? this.#code(excerpt(source, range)) : "",
    );
    if (finished === false) {
      this.#setStatus(`Stopped after ${BUDGET} seconds.`, ["Run without a limit", () => this.#follower.run()]);
    } else {
      this.#setStatus();
    }
    if (finished === false && !answer.output) {
      this.#setBody(undefined);
      return;
    }
    const subject = JSON.stringify([this.#pane.label, this.#follower.mode.label, uri, range?.start.line]);
    if (this.#memory?.subject !== subject) this.#memory = { subject, kept: {} };
    const data = JSON.stringify({ ...content, string: content.string !== null }); // The output has it too.
    const hasFocus = this.#body.contains(document.activeElement);
    if (this.#drawn?.data !== data) {
      this.#setBody({ view: this.#pane.draw(answer, { code: this.#code, reveal, memory: this.#memory.kept }), data });
    }
    if (hasFocus && document.activeElement === this.#body) this.#drawn?.view.focusTarget?.()?.focus();
  }

  #showChoices(state: State): void {
    const { modes } = this.#pane;
    const answer = state.kind === "answered" ? state.answer : undefined;
    const { mode } = this.#follower;
    const dependsOnPlace = mode.command === "fip.explain";
    if (dependsOnPlace && state.kind === "running") return;
    const offered = dependsOnPlace ? modes.filter(({ kind }) => kind && answer?.kinds?.includes(kind)) : modes;
    const buttons = offered.map((each) => {
      const isChosen = dependsOnPlace ? each.kind === answer?.kind : each === mode;
      return button(each.label, () => this.#follower.show(each), { "aria-pressed": String(isChosen) });
    });
    const hasFocus = this.#choices.contains(document.activeElement);
    const focused = document.activeElement?.textContent;
    this.#choices.replaceChildren(...(buttons.length > 1 ? buttons : []));
    if (hasFocus) buttons.find(({ textContent }) => textContent === focused)?.focus();
  }

  #setStatus(text = "", action?: [label: string, run: () => void]): void {
    if (this.#status.contains(document.activeElement)) this.#body.focus();
    this.#status.replaceChildren(...(text ? [element("span", {}, text)] : []), ...(action ? [button(...action)] : []));
  }

  #setBody(drawn: { view: View; data: string } | undefined): void {
    if (this.#body.contains(document.activeElement)) this.#body.focus({ preventScroll: true });
    this.#drawn = drawn;
    this.#body.replaceChildren(...(drawn ? [drawn.view.element] : []));
    drawn?.view.onShown?.();
  }
}

/** Returns the mode to take to another place. Which derivation suits depends on that, but each has a whole item. */
function modeElsewhere(pane: Pane, mode: Mode): Mode {
  return mode.command === "fip.explain" && mode.kind !== "item" ? pane.modes[0] : mode;
}

/** Returns the start of the code in `range`, on one line, unless it is a mere operator. */
function excerpt(source: string, range: Range): string {
  const text = Text.of(source.split(/\r\n?|\n/));
  const { from, to } = spanOf(text, range);
  const code = text.sliceString(from, to).replace(/\s+/g, " ");
  if (/^[^\p{L}\p{N}]{1,2}$/u.test(code)) return "";
  return code.length > MAX_EXCERPT_LENGTH ? `${startOf(code, MAX_EXCERPT_LENGTH)}…` : code;
}
