/** Runs the server's commands, with progress and cancellation. */
import { CancellationTokenSource, ProgressLocation, window } from "vscode";
import { ExecuteCommandRequest, LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import type { Grid } from "./grid";
import type { Server } from "./server";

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

/** A quicker answer comes with no flash of progress. */
const PROGRESS_DELAY_MS = 400;

/** Gives nothing if the user cancels, or if the command fails, which the user is told. */
export async function ask(server: Server, command: ServerCommand, target: Target): Promise<Answer | undefined> {
  const client = await server.client();
  if (!client) return undefined;
  const cancellation = new CancellationTokenSource();
  const params = { command, arguments: [target] };
  const answer = client.sendRequest(ExecuteCommandRequest.type, params, cancellation.token).then(
    (result: Answer | null) => result ?? undefined,
    (error: Error) => {
      const cancelled = error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled;
      if (!cancelled) void window.showWarningMessage(withoutLinks(error.message));
      return undefined;
    },
  );
  const timer = setTimeout(() => {
    const title = `Fi+: ${SERVER_COMMANDS[command]}…`;
    void window.withProgress({ location: ProgressLocation.Notification, title, cancellable: true }, (_, token) => {
      token.onCancellationRequested(() => cancellation.cancel());
      return answer;
    });
  }, PROGRESS_DELAY_MS);
  return answer.finally(() => {
    clearTimeout(timer);
    cancellation.dispose();
  });
}

/** Notifications turn `[text](command:...)` into a link. A zero-width space keeps a program's text as text. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}
