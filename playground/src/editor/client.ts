/** The client of whichever server is running. Each new server gets an `LSPClient` of its own. */
/// <reference lib="es2024.promise" />
import { LSPClient, type Transport } from "@codemirror/lsp-client";
import type {
  Diagnostic,
  PublishDiagnosticsParams,
  ServerCapabilities,
  ShowMessageParams,
} from "vscode-languageserver-protocol";
import { Emitter } from "../emitter";
import { notify } from "../page/notices";
import { ROOT_URI } from "../project";
import type { Connection, ServerState } from "../server/connection";
import { CAPABILITIES } from "./capabilities";
import type { Files, OpenFile } from "./files";
import { TabsWorkspace } from "./synchronization";

export const REQUEST_CANCELLED = -32800;
export const CONTENT_MODIFIED = -32801;
export const REQUEST_FAILED = -32803;
const NO_SERVER = -32096;

/** The longest that a timer can wait. A command has no time limit. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** Why a request has no answer. Its message can be shown to the user. */
export class RequestError extends Error {
  constructor(
    message: string,
    readonly code: number = NO_SERVER,
  ) {
    super(message);
  }
}

export class Client {
  /** A new server has been initialized, and has been sent the files. */
  readonly ready = new Emitter();
  /** The server that was running has ended. */
  readonly ended = new Emitter();
  /** The server asks for the answers to `textDocument/FEATURE` to be fetched again. */
  readonly refresh = new Emitter<[feature: string]>();
  /** These are the diagnostics of the file's latest text. */
  readonly diagnosed = new Emitter<[file: OpenFile, diagnostics: Diagnostic[]]>();

  #lsp: LSPClient | undefined;
  #receive: ((body: string) => void) | undefined;
  #failure: string | undefined;
  /** Requests that wait for a server, or for its answer. */
  readonly #waiting = new Set<{ start(): void; reject(error: RequestError): void; isSent: boolean }>();

  constructor(
    private readonly connection: Connection,
    private readonly files: Files,
  ) {
    connection.onMessage((body) => this.#onMessage(body));
    connection.onState((state) => this.#onState(state));
    files.textChanged.on(() => this.#lsp?.sync());
    files.tabsChanged.on(() => this.#lsp?.sync());
  }

  /** What the server can do. It is null until one is ready. */
  get capabilities(): ServerCapabilities | null {
    return this.#lsp?.serverCapabilities ?? null;
  }

  /** Sends a request once a server is ready. It fails with a `RequestError`, also if that server is replaced. */
  request<Result>(method: string, given: object, signal?: AbortSignal): Promise<Result> {
    const params = { ...given }; // A request is cancelled by the identity of these.
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    let hasId = false;
    const request = {
      isSent: false,
      reject,
      start: () => {
        request.isSent = true;
        this.#lsp
          ?.request<object, Result>(method, params)
          .then(resolve, (error: RequestError) => reject(new RequestError(error.message, error.code)));
        void this.#lsp?.initializing.then(() => (hasId = true));
      },
    };
    const cancel = () => {
      const lsp = this.#lsp;
      this.#waiting.delete(request);
      // At once if possible, so that the server has freed its worker by the next request.
      if (hasId) lsp?.cancelRequest(params);
      else void lsp?.initializing.then(() => lsp.cancelRequest(params));
      reject(new RequestError("The request was cancelled.", REQUEST_CANCELLED));
    };

    this.#waiting.add(request);
    signal?.addEventListener("abort", cancel);
    if (signal?.aborted) cancel();
    else if (this.#failure) reject(new RequestError(this.#failure));
    else if (this.capabilities) request.start();
    return promise.finally(() => {
      this.#waiting.delete(request);
      signal?.removeEventListener("abort", cancel);
    });
  }

  #onState(state: ServerState): void {
    const hadServer = this.#lsp !== undefined;
    this.#lsp?.disconnect();
    this.#lsp = undefined;
    this.#failure = state.kind === "failed" ? "The language server is not running." : undefined;
    for (const request of this.#waiting) {
      if (request.isSent || this.#failure) {
        this.#waiting.delete(request);
        request.reject(new RequestError(this.#failure ?? "The language server was restarted. Try again."));
      }
    }
    if (hadServer) this.ended.emit();
    if (state.kind === "started") this.#connect();
  }

  #connect(): void {
    const lsp = new LSPClient({
      rootUri: ROOT_URI,
      timeout: NO_TIMEOUT,
      initializationOptions: { showsResults: true },
      workspace: (client) => new TabsWorkspace(client, this.files),
      extensions: [{ clientCapabilities: CAPABILITIES }],
      notificationHandlers: {
        "textDocument/publishDiagnostics": (client, { uri, version, diagnostics }: PublishDiagnosticsParams) => {
          const file = this.files.find(uri);
          if (file && version === client.workspace.getFile(file.uri)?.version) this.diagnosed.emit(file, diagnostics);
          return true;
        },
        "window/showMessage": (_, { message }: ShowMessageParams) => {
          notify(message);
          return true;
        },
      },
    });
    const transport: Transport = {
      send: (body) => {
        if (lsp === this.#lsp) this.connection.send(body);
      },
      subscribe: (receive) => {
        this.#receive = receive;
      },
      unsubscribe: () => {
        this.#receive = undefined;
      },
    };
    this.#lsp = lsp;
    lsp.connect(transport).sync();
    void lsp.initializing.then(() => {
      for (const request of this.#waiting) if (!request.isSent) request.start();
      this.ready.emit();
    });
  }

  /** Answers the server's requests to refresh, which `LSPClient` would refuse, and passes the rest on to it. */
  #onMessage(body: string): void {
    const { id, method }: { id?: number | string; method?: string } = JSON.parse(body);
    const feature = method?.match(/^workspace\/(\w+)\/refresh$/)?.[1];
    if (feature) {
      this.connection.send(JSON.stringify({ jsonrpc: "2.0", id, result: null }));
      this.refresh.emit(feature);
    } else {
      this.#receive?.(body);
    }
  }
}
