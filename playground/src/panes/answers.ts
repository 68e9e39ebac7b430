/** What the server's commands answer in the format "json". docs/lsp-commands.md describes it. */
import type { Range } from "vscode-languageserver-protocol";
import type { Answer } from "../../../editors/shared/commands";

export interface DataAnswer extends Answer {
  finished?: boolean;
  range?: Range;
  output?: Output[];
  trace?: Trace;
  derivation?: Judgement[];
  kind?: string;
  kinds?: string[];
}

export interface Output {
  kind: "value" | "failure" | "trace";
  text: string;
}

/** Pieces of text, of which every second is a redex. */
export type Term = string[];

export interface Step {
  term: Term;
  rules: string[];
  depth?: number;
  name?: string;
  where?: Record<string, Term>;
  summedSteps?: number;
}

export interface Trace {
  start: Term | null;
  steps: Step[];
  stopped?: string;
}

export interface Judgement {
  judgement: string;
  holds: boolean;
  rule: string;
  reason: string;
  /** Indices into the derivation. */
  premises: number[];
  elided: boolean;
}
