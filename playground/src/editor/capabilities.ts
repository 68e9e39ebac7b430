/** What the page tells the server that it can do, beyond what @codemirror/lsp-client declares. */
import type { ClientCapabilities } from "vscode-languageserver-protocol";

export const CAPABILITIES: ClientCapabilities = {
  // The server takes "marked" for VS Code, and would escape what that draws as icons in lenses.
  general: { markdown: { parser: "fip-playground" } },
  textDocument: {
    publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1] }, versionSupport: true },
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "refactor"] } },
      isPreferredSupport: true,
    },
    rename: { prepareSupport: true },
  },
  workspace: {
    codeLens: { refreshSupport: true },
    inlayHint: { refreshSupport: true },
    semanticTokens: { refreshSupport: true },
    fileOperations: { willRename: true },
  },
};
