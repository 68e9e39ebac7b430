/** Starts the playground. */
import { slot } from "./dom";
import { mountEditor } from "./editor/workbench";
import { mountPage } from "./page/page";
import { mountPanes } from "./panes/panes";
import { connect } from "./server/connect";
import { mountTour } from "./tour/tour";

mountPage();
const workbench = mountEditor(connect());
mountTour(workbench);
mountPanes(slot("panes"), workbench);
