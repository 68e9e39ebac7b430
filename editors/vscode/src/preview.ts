/** Renders a String value as HTML or SVG, with scripts and remote content off. */
import { ViewColumn, window } from "vscode";
import type { WebviewPanel } from "vscode";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; form-action 'none'";

export class Preview {
  private panel: WebviewPanel | undefined;

  show(markup: string): void {
    if (!this.panel) {
      this.panel = window.createWebviewPanel(
        "fip.preview",
        "Fi+ Preview",
        { viewColumn: ViewColumn.Beside, preserveFocus: true },
        { enableScripts: false, enableForms: false, localResourceRoots: [] },
      );
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.panel.webview.html = page(markup);
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }
}

/** The frame inherits the policy, and gives the value a browser's plain white page in place of the theme. */
function page(markup: string): string {
  const attribute = markup.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
  return `<!DOCTYPE html>
<html>
<head>
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<style>iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0; background: white; }</style>
</head>
<body><iframe title="Value" sandbox="" srcdoc="${attribute}"></iframe></body>
</html>`;
}
