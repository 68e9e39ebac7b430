/** Puts the editor together, and presents it to the rest of the page. */
import { slot } from "../dom";
import { Emitter } from "../emitter";
import { closeDialogs } from "../page/dialogs";
import { closeMenu } from "../page/menu";
import { notify } from "../page/notices";
import type { Connection } from "../server/connection";
import type { Workbench } from "../workbench";
import { basics } from "./basics";
import { Client } from "./client";
import { actionKeys } from "./controls/actions";
import { displayChoices } from "./controls/display";
import { closeList, shownList } from "./controls/list";
import { PROBLEMS } from "./controls/problems";
import { mountStatus } from "./controls/status";
import { mountToolbar } from "./controls/toolbar";
import { Editor } from "./editor";
import { completion } from "./features/completion";
import { diagnostics } from "./features/diagnostics";
import { folding } from "./features/folding";
import { hover } from "./features/hover";
import { inlayHints } from "./features/inlay-hints";
import { lenses } from "./features/lenses";
import { messages } from "./features/tooltips";
import { definitionOnClick } from "./features/navigation";
import { occurrences } from "./features/occurrences";
import { semanticTokens } from "./features/semantic-tokens";
import { signatureHelp } from "./features/signature-help";
import { Files } from "./files";
import { editorHighlighting, highlight } from "./syntax/highlighting";
import { undoAcrossFiles } from "./workspace-edits";

const FEATURES = [
  actionKeys,
  hover,
  diagnostics,
  completion,
  signatureHelp,
  definitionOnClick,
  semanticTokens,
  inlayHints,
  occurrences,
  lenses,
  folding,
  undoAcrossFiles,
];

export function mountEditor(connection: Connection): Workbench {
  const files = new Files(slot("editor"));
  const client = new Client(connection, files);
  const editor = new Editor(files, client);
  files.extend([basics, displayChoices, messages, FEATURES.map((feature) => feature(editor))]);
  void editorHighlighting().then((extension) => files.extend(extension));
  mountToolbar(editor, connection);
  mountStatus(editor, connection);

  const opened = new Emitter();
  const edited = new Emitter();
  /** The project's tabs. Those of the library come and go without changing it. */
  const describeTabs = () => JSON.stringify([files.own.map((file) => file.name), files.lastOwn.name]);
  let tabs = describeTabs();
  let isOpening = false;
  files.textChanged.on(() => edited.emit());
  files.tabsChanged.on(() => {
    const before = tabs;
    tabs = describeTabs();
    if (tabs !== before && !isOpening) edited.emit();
  });

  return {
    project: () => ({ files: files.own.map(({ name, text }) => ({ name, text })), active: files.lastOwn.name }),
    open(project) {
      // These are about the old files, and the browser's Back button works while they are open.
      closeDialogs();
      closeMenu();
      if (shownList() !== PROBLEMS) closeList();
      isOpening = true;
      try {
        files.replaceAll(project);
      } finally {
        isOpening = false;
      }
      opened.emit();
    },
    onOpen: (listener) => opened.on(listener),
    onEdit: (listener) => edited.on(listener),
    cursor: () => ({ uri: files.active.uri, ...editor.at() }),
    onCursor(listener) {
      for (const event of [files.cursorMoved, files.textChanged, files.tabsChanged, client.ready]) event.on(listener);
    },
    reveal: (location) => editor.reveal(location),
    onCommand: (listener) => editor.commandRun.on(listener),
    request: (method, params, signal) => client.request(method, params, signal),
    highlight,
    notify,
  };
}
