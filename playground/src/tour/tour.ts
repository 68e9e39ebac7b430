/** Sets up all that decides which files are open: the tour, the picker, saved work and links. */
import "./tour.css";
import { slot } from "../dom";
import { Session } from "../storage/session";
import { mountShare } from "../storage/share";
import { mountStatus } from "../storage/status";
import type { Workbench } from "../workbench";
import { catalog } from "./catalog";
import { mountLesson } from "./lesson";
import { mountPicker } from "./picker";

export function mountTour(workbench: Workbench): void {
  const session = new Session(workbench, catalog);
  mountLesson(slot("lesson"), slot("header-start"), session, workbench);
  mountPicker(slot("header-start"), session, workbench);
  mountStatus(slot("header-start"), session);
  mountShare(slot("header-end"), workbench);
  session.start();
}
