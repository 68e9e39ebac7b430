/** Puts the editor together, and presents it to the rest of the page. */
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { button, slot } from "../dom";
import { Emitter } from "../emitter";
import { notify } from "../page/notices";
import type { Connection } from "../server/connection";
import type { Workbench } from "../workbench";
import { Client } from "./client";
import { Files } from "./files";
import { positionAt, spanOf } from "./positions";

export function mountEditor(connection: Connection): Workbench {
  const files = new Files(slot("editor"));
  const client = new Client(connection, files);
  const commands = new Emitter<[command: string, target: object]>();
  files.extend([
    history(),
    lineNumbers(),
    keymap.of([...defaultKeymap, ...historyKeymap]),
    EditorView.theme({ "&": { height: "100%" } }),
  ]);
  slot("toolbar").append(
    button("Run", () => commands.emit("fip.runFile", { uri: files.active.uri })),
    button("Stop", () => connection.stop()),
  );

  let isOpening = false;
  return {
    project: () => files.project(),
    open(project) {
      isOpening = true;
      files.replaceAll(project);
      isOpening = false;
    },
    onEdit(listener) {
      for (const event of [files.textChanged, files.tabsChanged]) event.on(() => isOpening || listener());
    },
    cursor() {
      const { uri, state } = files.active;
      return { uri, position: positionAt(state.doc, state.selection.main.head) };
    },
    onCursor(listener) {
      for (const event of [files.cursorMoved, files.textChanged, files.tabsChanged, client.ready]) event.on(listener);
    },
    reveal({ uri, range }) {
      const file = files.find(uri);
      if (!file) return;
      const { from, to } = spanOf(file.state.doc, range);
      files.show(file);
      files.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    },
    lenses: () => [],
    onCommand: (listener) => commands.on(listener),
    request: (method, params, signal) => client.request(method, params, signal),
    highlight(code) {
      const fragment = new DocumentFragment();
      fragment.append(code);
      return fragment;
    },
    notify,
  };
}
