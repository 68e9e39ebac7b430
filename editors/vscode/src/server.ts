/** The window's one language server: starting, restarting and stopping it. */
import { commands, window } from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";
import { findServer, LaunchError } from "./launch";

class Client extends LanguageClient {
  /** The extension registers the server's commands itself, so that they exist while the server is down. */
  override registerFeature(feature: Parameters<LanguageClient["registerFeature"]>[0]): void {
    if ("registrationType" in feature && feature.registrationType.method === ExecuteCommandRequest.method) return;
    super.registerFeature(feature);
  }
}

function isUp(client: Client | undefined): boolean {
  return client?.state === State.Running || client?.state === State.Starting;
}

export class Server {
  readonly log = window.createOutputChannel("Fi+", { log: true });
  /** Each start or stop waits for the one before it, so two servers never run at once. */
  private current: Promise<Client | undefined> = Promise.resolve(undefined);

  constructor(private readonly bundle: string) {}

  /** The running client. If there is none, this tries once more, which tells the user what is wrong. */
  async client(): Promise<LanguageClient | undefined> {
    if (!isUp(await this.current)) await this.restart();
    const client = await this.current;
    return isUp(client) ? client : undefined;
  }

  async restart(): Promise<void> {
    this.current = this.stop().then(() => this.start());
    await this.current;
  }

  async stop(): Promise<void> {
    this.current = this.current.then(async (client) => {
      await client?.dispose().catch((error: unknown) => this.log.warn(`Stopping the server: ${error}`));
      return undefined;
    });
    await this.current;
  }

  private async start(): Promise<Client | undefined> {
    let client: Client | undefined;
    try {
      const executable = await findServer(this.bundle);
      this.log.info(`Starting ${executable.command} ${executable.args?.join(" ")}`);
      client = new Client("fip", "Fi+", executable, {
        documentSelector: ["file", "untitled"].map((scheme) => ({ language: "fip", scheme })),
        initializationOptions: { showsResults: true },
        synchronize: { configurationSection: "fip" },
        outputChannel: this.log,
      });
      await client.start();
    } catch (error) {
      this.log.error(String(error));
      // The client reports other failures itself.
      if (error instanceof LaunchError) void this.offerHelp(error);
    }
    return client;
  }

  private async offerHelp(error: LaunchError): Promise<void> {
    const choice = await window.showErrorMessage(error.message, "Open Settings", "Try Again");
    if (choice === "Open Settings") await commands.executeCommand("workbench.action.openSettings", error.setting);
    if (choice === "Try Again") await this.restart();
  }
}
