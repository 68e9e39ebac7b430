/** Converts between CodeMirror's offsets and the protocol's positions. Both count UTF-16 code units. */
import type { Text } from "@codemirror/state";
import type { Position, Range, TextEdit } from "vscode-languageserver-protocol";

export interface Span {
  from: number;
  to: number;
}

export function positionAt(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

/** Returns the offset of a position, or the nearest one that the text has. */
export function offsetAt(doc: Text, position: Position): number {
  if (position.line >= doc.lines) return doc.length;
  const line = doc.line(position.line + 1);
  return Math.min(line.to, line.from + position.character);
}

export function rangeOf(doc: Text, { from, to }: Span): Range {
  return { start: positionAt(doc, from), end: positionAt(doc, to) };
}

export function spanOf(doc: Text, { start, end }: Range): Span {
  return { from: offsetAt(doc, start), to: offsetAt(doc, end) };
}

export function changesOf(doc: Text, edits: readonly TextEdit[]): (Span & { insert: string })[] {
  return edits.map((edit) => ({ ...spanOf(doc, edit.range), insert: edit.newText }));
}
