/** Starts the playground. */
import { mountEditor } from "./editor/workbench";
import { mountPage } from "./page/page";
import { connect } from "./server/connect";

mountPage();
mountEditor(connect());
