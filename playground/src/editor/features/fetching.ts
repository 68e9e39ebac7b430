/** Keeps one of the server's answers up to date with the file that is shown. */
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { Editor } from "../editor";
import type { Span } from "../positions";

export interface Fetched<Result> {
  /** The request is `textDocument/FEATURE`. */
  feature: string;
  /** How many milliseconds without a change to wait for. */
  delay: number;
  /** What the answer depends on beside the text. */
  follows?: "cursor" | "viewport";
  /** `span` is what is in view, and some way around it. */
  params(span: Span): object;
  receive(result: Result | null, span: Span): void;
}

/** How many characters around those in view are asked about too, so that scrolling finds them ready. */
const MARGIN = 3000;

/** Asks again after each change, for a new server, and when the server says so. One request is out at a time. */
export function fetching<Result>(editor: Editor, fetched: Fetched<Result>): Extension {
  const { feature, delay, follows } = fetched;
  return ViewPlugin.define((view) => {
    const destroyed = new AbortController();
    let timer: number | undefined;
    let covered: Span = { from: 0, to: 0 };
    let isOut = false;
    let isDue = false;

    function schedule(after: number): void {
      clearTimeout(timer);
      timer = setTimeout(fetch, after);
    }

    async function fetch(): Promise<void> {
      isDue = isOut;
      if (isOut) return;
      const { from, to } = visibleSpan(view);
      const span = { from: Math.max(0, from - MARGIN), to: Math.min(view.state.doc.length, to + MARGIN) };
      // With no server to replace it, an answer about an older text would stay for good.
      if (!editor.client.capabilities) return fetched.receive(null, span);
      covered = span;
      isOut = true;
      const result = await editor.query<Result | null>(feature, fetched.params(span), { signal: destroyed.signal });
      isOut = false;
      if (destroyed.signal.aborted) return;
      if (result !== undefined) fetched.receive(result, span);
      if (isDue) schedule(0);
    }

    function isOutdatedBy(update: ViewUpdate): boolean {
      if (update.docChanged) return true;
      if (follows === "cursor") return update.selectionSet;
      if (follows !== "viewport" || !update.viewportChanged) return false;
      const { from, to } = visibleSpan(view);
      return from < covered.from || to > covered.to;
    }

    const subscriptions = [
      editor.client.ready.on(() => schedule(0)),
      editor.files.tabsChanged.on(() => schedule(0)), // The file may have a new name.
      editor.client.refresh.on((name) => feature.startsWith(name) && schedule(0)),
    ];
    schedule(0);
    return {
      update(update: ViewUpdate) {
        if (isOutdatedBy(update)) schedule(delay);
      },
      destroy() {
        clearTimeout(timer);
        destroyed.abort();
        for (const unsubscribe of subscriptions) unsubscribe();
      },
    };
  });
}

function visibleSpan({ visibleRanges }: EditorView): Span {
  return { from: visibleRanges[0]?.from ?? 0, to: visibleRanges.at(-1)?.to ?? 0 };
}

/** Makes a field of decorations, which move with the text until `set` replaces them. */
export function decorationField() {
  const set = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (decorations, { effects, changes }) =>
      effects.find((effect) => effect.is(set))?.value ?? decorations.map(changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { field, set };
}
