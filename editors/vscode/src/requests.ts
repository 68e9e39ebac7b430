/** Runs the server's commands, with progress and cancellation. */
import { CancellationTokenSource, ProgressLocation, window } from "vscode";
import { ExecuteCommandRequest, LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { SERVER_COMMANDS } from "../../shared/commands";
import type { Answer, ServerCommand, Target } from "../../shared/commands";
import type { Server } from "./server";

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
