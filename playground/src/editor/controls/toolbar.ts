/** The bar above the editor: the tabs, the Code menu, Format, Stop and Run. */
import "./controls.css";
import { button, element, type IconName, icon, iconButton, slot } from "../../dom";
import { withMenu } from "../../page/menu";
import type { Connection } from "../../server/connection";
import type { Editor } from "../editor";
import { type Action, codeMenu, FORMAT, keysOf, RUN } from "./actions";
import { showHelp } from "./help";
import { tabs } from "./tabs";

export function mountToolbar(editor: Editor, connection: Connection): void {
  const actionButton = (label: string, name: IconName, action: Action, kind: string) =>
    button([icon(name), label], () => action.run(editor), {
      class: kind,
      title: `${action.label} (${keysOf(action)})`,
    });
  const code = button(["Code", icon("down")], () => {}, { class: "quiet" });
  const commands = element(
    "div",
    { class: "commands" },
    withMenu(code, () => codeMenu(editor)),
    actionButton("Format", "format", FORMAT, "quiet"),
    stopButton(connection),
    actionButton("Run", "play", RUN, "primary"),
  );
  slot("toolbar").append(tabs(editor), commands);
  slot("header-page").append(iconButton("help", "Help", showHelp));
}

function stopButton(connection: Connection): HTMLElement {
  const stop = button([icon("stop"), "Stop"], () => connection.stop(), {
    class: "quiet stop",
    title: "Stop the programs that are running",
    disabled: true,
  });
  connection.onRunning((isRunning) => stop.toggleAttribute("disabled", !isRunning));
  return stop;
}
