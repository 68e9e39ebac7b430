/** The server's commands, with their argument and their answer. docs/lsp-commands.md describes them. */
import type { Grid } from "./grid";

/** What each of the server's commands answers. `string` is the raw value, if that is a String. */
export interface Answer {
  title: string;
  text: string;
  language: "fip" | "text";
  string: string | null;
  composition?: Grid;
  folding?: Folding;
}

/** How to show a derivation: with each subderivation once, and folded below `openLevels` of premises. */
export interface Folding {
  text: string;
  openLevels: number | null;
}

/** What a command acts on. Lenses and code actions add fields of their own. */
export interface Target {
  uri: string;
  position?: { line: number; character: number };
}

/** The server's commands, each with the title of its progress. */
export const SERVER_COMMANDS = {
  "fip.evaluate": "Evaluating",
  "fip.steps": "Reducing",
  "fip.core": "Elaborating",
  "fip.explain": "Deriving",
  "fip.runFile": "Running the file",
};
export type ServerCommand = keyof typeof SERVER_COMMANDS;
