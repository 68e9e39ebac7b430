/** The entry point: connects commands and settings to the server. */
import { commands, ConfigurationTarget, Uri, window, workspace } from "vscode";
import type { ExtensionContext } from "vscode";
import { SERVER_COMMANDS } from "../../shared/commands";
import type { ServerCommand, Target } from "../../shared/commands";
import { CompositionView } from "./composition";
import { Preview } from "./preview";
import { ask, withoutLinks } from "./requests";
import { Results } from "./results";
import { Server } from "./server";

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const server = new Server(context.asAbsolutePath("server"));
  running = server;
  const preview = new Preview();
  const results = new Results(preview);
  const composition = new CompositionView();

  async function run(command: ServerCommand, argument: unknown): Promise<void> {
    // Show Reduction Steps in the palette is the Steps lens.
    if (command === "fip.steps" && argument === undefined) return runAtCursor(command, "short");
    const target = targetOf(argument);
    const answer = target && (await ask(server, command, target));
    if (answer?.composition) composition.show(answer.composition);
    else if (target && answer) await results.show(command, Uri.parse(target.uri), answer);
  }

  async function runAtCursor(command: ServerCommand, kind?: string): Promise<void> {
    const target = targetOf(undefined);
    if (target) await run(command, { ...target, kind });
  }

  async function previewValue(argument: unknown): Promise<void> {
    const uri = argument instanceof Uri ? argument : window.activeTextEditor?.document.uri;
    let answer = uri && results.answerAt(uri);
    if (!answer) {
      const target = targetOf(undefined);
      answer = target && (await ask(server, "fip.evaluate", target));
    }
    if (!answer) return;
    if (answer.string !== null) preview.show(answer.string);
    else void window.showWarningMessage(withoutLinks(`Only a String can be previewed: ${answer.text.slice(0, 200)}`));
  }

  context.subscriptions.push(
    preview,
    composition,
    results.register(),
    ...(Object.keys(SERVER_COMMANDS) as ServerCommand[]).map((command) =>
      commands.registerCommand(command, (argument) => run(command, argument)),
    ),
    commands.registerCommand("fip.showComposition", () => runAtCursor("fip.explain", "composition")),
    commands.registerCommand("fip.showFullSteps", () => runAtCursor("fip.steps")),
    commands.registerCommand("fip.preview", previewValue),
    commands.registerCommand("fip.restartServer", () => server.restart()),
    commands.registerCommand("fip.showLog", () => server.log.show()),
    commands.registerCommand("fip.associateCpFiles", associateCpFiles),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("fip.server") && server.restart()),
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** A lens or code action passes a target, a title button its file, and the palette nothing. */
function targetOf(argument: unknown): Target | undefined {
  if (argument instanceof Uri) return { uri: argument.toString() };
  if (argument && typeof argument === "object" && "uri" in argument) return argument as Target;
  const editor = window.activeTextEditor;
  if (editor?.document.languageId !== "fip") {
    void window.showWarningMessage("Open a Fi+ file first.");
    return undefined;
  }
  const { line, character } = editor.selection.active;
  return { uri: editor.document.uri.toString(), position: { line, character } };
}

/** Other languages use these extensions too, so the choice stays within the workspace if there is one. */
async function associateCpFiles(): Promise<void> {
  const files = workspace.getConfiguration("files");
  const values = files.inspect<Record<string, string>>("associations");
  const [target, existing] = workspace.workspaceFolders
    ? [ConfigurationTarget.Workspace, values?.workspaceValue]
    : [ConfigurationTarget.Global, values?.globalValue];
  await files.update("associations", { ...existing, "*.cp": "fip", "*.lib": "fip" }, target);
}
