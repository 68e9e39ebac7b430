/** Starts the playground. */
import { mountEditor } from "./editor/workbench";
import { mountPage } from "./page/page";

const ignore = () => {};

mountPage();
mountEditor({ send: ignore, onMessage: ignore, onState: ignore, onRunning: ignore, stop: ignore, restart: ignore });
