/** Starts the playground. */
import { slot } from "./dom";
import { mountEditor } from "./editor/workbench";
import { mountPage } from "./page/page";
import { mountPanes } from "./panes/panes";
import { connect } from "./server/connect";

mountPage();
const workbench = mountEditor(connect());
mountPanes(slot("panes"), workbench);
