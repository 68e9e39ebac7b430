/** Lists the panes: what each asks the server, and what draws the answer. */
import type { ServerCommand } from "../../../editors/shared/commands";
import { drawComposition } from "./composition";
import { drawDerivation } from "./derivation";
import { drawCore, drawOutput } from "./listing";
import { drawPreview } from "./preview";
import { drawSteps } from "./steps";
import type { Draw } from "./view";

/** One of the things that a pane can show. */
export interface Mode {
  label: string;
  command: ServerCommand;
  kind?: string;
}

export interface Pane {
  label: string;
  /** The first is the default. If an answer has `kinds`, only the modes of those are on offer. */
  modes: [Mode, ...Mode[]];
  /** What to do if there is nothing to show. */
  help: string;
  draw: Draw;
}

export const PANES: [Pane, ...Pane[]] = [
  {
    label: "Value",
    modes: [
      { label: "At the cursor", command: "fip.evaluate" },
      { label: "Whole file", command: "fip.runFile" },
    ],
    help: "Write an expression without errors, such as `1 ,, true`, to see its value.",
    draw: drawOutput,
  },
  {
    label: "Steps",
    modes: [
      { label: "Short", command: "fip.steps", kind: "short" },
      { label: "Full", command: "fip.steps" },
    ],
    help: "Put the cursor on an expression without errors, such as `(1 ,, true) : Int`, to step through it.",
    draw: drawSteps,
  },
  {
    label: "Core",
    modes: [{ label: "Core", command: "fip.core" }],
    help: "Put the cursor on an expression or a definition without errors to see it in the core calculus.",
    draw: drawCore,
  },
  {
    label: "Derivation",
    modes: [
      { label: "Whichever suits", command: "fip.explain" },
      { label: "Not disjoint", command: "fip.explain", kind: "disjoint" },
      { label: "Not a subtype", command: "fip.explain", kind: "subtype" },
      { label: "At the cursor", command: "fip.explain", kind: "type" },
      { label: "Whole item", command: "fip.explain", kind: "item" },
    ],
    help: "Put the cursor on an expression to see why it has its type, or on a type error to see why that fails.",
    draw: drawDerivation,
  },
  {
    label: "Composition",
    modes: [{ label: "Composition", command: "fip.explain", kind: "composition" }],
    help: "Write a trait, such as `t = trait => { x = 1 };`, to see which part provides each member.",
    draw: drawComposition,
  },
  {
    label: "Preview",
    modes: [{ label: "Preview", command: "fip.evaluate" }],
    help: 'Put the cursor on a String of HTML or SVG, such as `"<h1>Hello</h1>"`, to see it drawn.',
    draw: drawPreview,
  },
];

/** Returns the pane and the mode that show a command's answer. */
export function paneOf(command: string, kind: string | undefined): [Pane, Mode] | undefined {
  for (const pane of PANES) {
    const mode = pane.modes.find((each) => each.command === command && each.kind === kind);
    if (mode) return [pane, mode];
  }
  return undefined;
}
