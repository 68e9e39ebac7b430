/** Shows the grid of a composition beside the source, as a table whose names lead to their definitions. */
import { commands, Range, Uri, ViewColumn, window } from "vscode";
import type { WebviewPanel } from "vscode";
import { gridPageHtml, STYLE } from "../../shared/grid";
import type { Grid, Origin } from "../../shared/grid";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; form-action 'none'";
/** The page has no scripts. Its links run this command, and can run no other. */
const REVEAL = "_fip.revealInComposition";

export class CompositionView {
  private panel: WebviewPanel | undefined;
  private sourceColumn = ViewColumn.One;
  private locations: Origin["location"][] = [];
  private readonly command = commands.registerCommand(REVEAL, (index: number) => this.reveal(index));

  show(grid: Grid): void {
    this.sourceColumn = window.activeTextEditor?.viewColumn ?? this.sourceColumn;
    if (!this.panel) {
      this.panel = window.createWebviewPanel(
        "fip.composition",
        "Composition",
        { viewColumn: ViewColumn.Beside, preserveFocus: true },
        { enableScripts: false, enableCommandUris: [REVEAL], enableFindWidget: true, localResourceRoots: [] },
      );
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.locations = [];
    const body = gridPageHtml(grid, (location) => `command:${REVEAL}?%5B${this.locations.push(location) - 1}%5D`);
    this.panel.webview.html = `<!DOCTYPE html>
<html lang="en">
<head><meta http-equiv="Content-Security-Policy" content="${POLICY}"><style>${STYLE}</style></head>
<body>${body}</body>
</html>`;
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
    this.command.dispose();
  }

  private async reveal(index: number): Promise<void> {
    const location = this.locations[index];
    if (!location) return;
    const { start, end } = location.range;
    const selection = new Range(start.line, start.character, end.line, end.character);
    await window.showTextDocument(Uri.parse(location.uri), { viewColumn: this.sourceColumn, selection });
  }
}
