/** Keeps a server's documents equal to the files in the tabs. */
import { type LSPClient, Workspace, type WorkspaceFile } from "@codemirror/lsp-client";
import { ChangeSet } from "@codemirror/state";
import type { Files, OpenFile } from "./files";

interface Document extends WorkspaceFile {
  source: OpenFile;
}

/** No two texts share a version, so an answer about a file that has been replaced is never taken for a new one. */
let lastVersion = 0;

export class TabsWorkspace extends Workspace {
  files: Document[] = [];

  constructor(
    client: LSPClient,
    private readonly tabs: Files,
  ) {
    super(client);
  }

  /** Closes and opens documents as the tabs have changed, and returns the edits to the others. */
  syncFiles(): ReturnType<Workspace["syncFiles"]> {
    const isCurrent = ({ source, uri }: Document) => this.tabs.all.includes(source) && source.uri === uri;
    for (const document of this.files) if (!isCurrent(document)) this.client.didClose(document.uri);
    this.files = this.files.filter(isCurrent);
    for (const source of this.tabs.all) if (!this.getFile(source.uri)) this.#open(source);

    return this.files
      .filter(({ doc, source }) => doc !== source.state.doc)
      .map((file) => {
        const prevDoc = file.doc;
        file.doc = file.source.state.doc;
        file.version = ++lastVersion;
        // The server asks for whole texts.
        const changes = ChangeSet.of({ from: 0, to: prevDoc.length, insert: file.doc }, prevDoc.length);
        return { file, prevDoc, changes };
      });
  }

  // A document is open for as long as it has a tab, whichever one the view shows.
  openFile(): void {}
  closeFile(): void {}

  #open(source: OpenFile): void {
    const document: Document = {
      source,
      uri: source.uri,
      languageId: "fip",
      version: ++lastVersion,
      doc: source.state.doc,
      getView: () => (source === this.tabs.active ? this.tabs.view : null),
    };
    this.files.push(document);
    this.client.didOpen(document);
  }
}
