/** Asks the server for what the visible pane shows, and again when the cursor or the text has changed. */
import type { Location, Position, Range } from "vscode-languageserver-protocol";
import type { Target } from "../../../editors/shared/commands";
import { REQUEST_CANCELLED, REQUEST_FAILED, RequestError } from "../editor/client";
import { haveSameFiles, type Project, uriOf } from "../project";
import type { Workbench } from "../workbench";
import type { DataAnswer } from "./answers";
import type { Mode } from "./table";

/** The seconds that a command may take if the user has not asked for it to run. */
export const BUDGET = 3;
const PAUSE_MS = 300;

export type State =
  | { kind: "running" }
  /** `source` is the text that was asked about, unless that is the library's. */
  | { kind: "answered"; answer: DataAnswer; uri: string; source: string | undefined }
  /** Unless `isAboutCode`, the server has failed. */
  | { kind: "refused"; message: string; isAboutCode: boolean }
  | { kind: "stopped" };

interface Situation extends Project {
  cursor: { uri: string; position: Position };
}

export class Follower {
  #state: State = { kind: "stopped" };
  /** As of the latest request. */
  #situation: Situation;
  #target: Target;
  #isLimited = true;
  #request: AbortController | undefined;
  /** Whether the latest request has ended with nothing to show, so that another must follow. */
  #isDue = false;
  #timer: number | undefined;
  /** Where the pane itself has sent the cursor. */
  #revealed: Location | undefined;

  constructor(
    private readonly workbench: Workbench,
    public mode: Mode,
    private readonly onState: (state: State) => void,
    /** Chooses the mode for the next request, once the cursor or the text has changed. */
    private readonly nextMode: (mode: Mode) => Mode,
  ) {
    this.#situation = this.#now();
    this.#target = this.#situation.cursor;
    workbench.onCursor(() => this.#followSoon());
  }

  /** Shows a mode within the budget, for the cursor, or for a lens if that was clicked since the cursor moved. */
  show(mode: Mode): void {
    void this.#ask(mode, this.#currentTarget(), true);
  }

  /** Runs a command that the user has asked for, with no time limit. */
  run(mode = this.mode, target = this.#currentTarget()): void {
    void this.#ask(mode, target, false);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#request?.abort();
    this.#set({ kind: "stopped" });
  }

  /** Moves the cursor without following it. */
  reveal(location: Location): void {
    this.#revealed = location;
    this.workbench.reveal(location);
  }

  #now(): Situation {
    return { ...this.workbench.project(), cursor: this.workbench.cursor() };
  }

  #currentTarget(): Target {
    const now = this.#now();
    return haveSameFiles(now, this.#situation) && !this.#hasMoved(now) ? this.#target : now.cursor;
  }

  #hasMoved({ cursor: { uri, position } }: Situation): boolean {
    const { cursor } = this.#situation;
    return uri !== cursor.uri || compare(position, cursor.position) !== 0;
  }

  #followSoon(isDue = false): void {
    this.#isDue ||= isDue;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const now = this.#now();
      if (this.#isDue || this.#isOutdated(now)) void this.#ask(this.nextMode(this.mode), now.cursor, true);
      else if (this.#state.kind === "refused") this.show(this.mode); // A new server may be ready.
    }, PAUSE_MS);
  }

  #isOutdated(now: Situation): boolean {
    const state = this.#state;
    if (!haveSameFiles(now, this.#situation)) return true;
    // Only an edit ends a run that the user has started.
    if (!this.#hasMoved(now) || (state.kind === "running" && !this.#isLimited)) return false;
    if (this.#revealed?.uri === now.cursor.uri && !compare(this.#revealed.range.start, now.cursor.position))
      return false;
    if (now.cursor.uri !== this.#target.uri) return true;
    if (this.mode.command === "fip.runFile") return false;
    const item = state.kind === "answered" && this.mode.command !== "fip.explain" && state.answer.range;
    return !(item && contains(item, now.cursor.position));
  }

  async #ask(mode: Mode, target: Target, isLimited: boolean): Promise<void> {
    clearTimeout(this.#timer);
    this.#request?.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    const situation = this.#now();
    [this.mode, this.#situation, this.#target, this.#isLimited] = [mode, situation, target, isLimited];
    this.#revealed = undefined;
    this.#isDue = false;
    this.#set({ kind: "running" });

    const budget = isLimited ? BUDGET : undefined;
    // Run names no place, but the other modes need one.
    const argument = { ...situation.cursor, ...target, kind: mode.kind, format: "json", nearest: true, budget };
    const params = { command: mode.command, arguments: [argument] };
    const source = situation.files.find(({ name }) => uriOf(name) === target.uri)?.text;
    const state = await this.workbench
      .request<DataAnswer>("workspace/executeCommand", params, signal)
      .then((answer): State => ({ kind: "answered", answer, uri: target.uri, source }), stateAfter);
    if (signal.aborted) return;
    // An edit may itself be why there is no answer.
    if (state.kind !== "answered" && !haveSameFiles(this.#now(), situation)) this.#followSoon(true);
    else this.#set(state);
  }

  #set(state: State): void {
    this.#state = state;
    this.onState(state);
  }
}

function stateAfter(error: unknown): State {
  if (!(error instanceof RequestError)) throw error;
  if (error.code === REQUEST_CANCELLED) return { kind: "stopped" };
  return { kind: "refused", message: error.message, isAboutCode: error.code === REQUEST_FAILED };
}

function compare(one: Position, other: Position): number {
  return one.line - other.line || one.character - other.character;
}

function contains({ start, end }: Range, position: Position): boolean {
  return compare(start, position) <= 0 && compare(position, end) <= 0;
}
