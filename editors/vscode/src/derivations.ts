/** Folds a derivation: each judgement together with its premises. */
import { commands, FoldingRange, window } from "vscode";
import type { TextEditor } from "vscode";
import type { Folding } from "../../shared/commands";

const COLUMNS_PER_LEVEL = 3;

/** How many premises deep each line is. */
function depths(text: string): number[] {
  return text.split("\n").map((line) => Math.floor(line.search(/[^ │├└─⋮]|$/) / COLUMNS_PER_LEVEL));
}

export function foldingRanges({ text }: Folding): FoldingRange[] {
  const ranges: FoldingRange[] = [];
  const open: { line: number; depth: number }[] = [];
  for (const [line, depth] of [...depths(text), 0].entries()) {
    for (let last = open.at(-1); last && last.depth >= depth; last = open.at(-1)) {
      open.pop();
      if (last.line < line - 1) ranges.push(new FoldingRange(last.line, line - 1));
    }
    open.push({ line, depth });
  }
  return ranges;
}

/** Closes the folds below the first levels. VS Code folds only the editor with the focus, so that goes there and back. */
export async function fold(editor: TextEditor, { text, openLevels }: Folding): Promise<void> {
  const before = window.activeTextEditor;
  await window.showTextDocument(editor.document, editor.viewColumn);
  await commands.executeCommand("editor.unfoldAll");
  const selectionLines = depths(text).flatMap((depth, line, all) =>
    depth === openLevels && (all[line + 1] ?? 0) > depth ? [line] : [],
  );
  if (selectionLines.length > 0) {
    await commands.executeCommand("editor.fold", {
      selectionLines,
      direction: "down",
      levels: Number.MAX_SAFE_INTEGER,
    });
  }
  if (before) await window.showTextDocument(before.document, before.viewColumn);
}
