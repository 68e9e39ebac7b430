/** The language server, as the page sees it. */

export type ServerState =
  | { kind: "loading"; step: string; fraction: number }
  /** A new server is listening. It knows nothing, so the client must initialize it and open its files. */
  | { kind: "started" }
  /** It could not be loaded, or it died again and again. `restart` tries once more. */
  | { kind: "failed"; reason: string };

export interface Connection {
  /** Sends the body of a JSON-RPC message. It is dropped unless the latest state is `started`. */
  send(body: string): void;
  onMessage(listener: (body: string) => void): void;
  /** A server that dies is replaced, so the states may come round again. */
  onState(listener: (state: ServerState) => void): void;
  /** Says whether any program is running, for a lens or a command, whenever that changes. */
  onRunning(listener: (isRunning: boolean) => void): void;
  /** Ends whatever programs are running. */
  stop(): void;
  restart(): void;
}
