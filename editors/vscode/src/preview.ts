/** Renders a String value as HTML or SVG, with scripts and remote content off. */
import { ViewColumn, window } from "vscode";
import type { WebviewPanel } from "vscode";
import { previewPage } from "../../shared/preview";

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
    this.panel.webview.html = previewPage(markup);
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
