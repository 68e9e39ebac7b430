/** The user's choices of how code is shown, which are remembered. */
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { MenuItem } from "../../page/menu";
import { preference, setPreference } from "../../page/preferences";

/** Each is a class that the editor's content has or lacks. */
const CHOICES = [
  {
    name: "cm-lineWrapping",
    turnOn: "Wrap long lines",
    turnOff: "Don't wrap long lines",
    isOn: remembered("cm-lineWrapping", matchMedia("(max-width: 45rem)").matches),
  },
  {
    name: "no-hints",
    turnOn: "Hide inferred types",
    turnOff: "Show inferred types",
    isOn: remembered("no-hints", false),
  },
];

function remembered(name: string, byDefault: boolean): boolean {
  return (preference(name) ?? String(byDefault)) === "true";
}

export const displayChoices: Extension = CHOICES.map((choice) =>
  EditorView.contentAttributes.of(() => (choice.isOn ? { class: choice.name } : null)),
);

export function displayMenu(view: EditorView): MenuItem[] {
  return CHOICES.map((choice) => ({
    label: choice.isOn ? choice.turnOff : choice.turnOn,
    run() {
      choice.isOn = !choice.isOn;
      setPreference(choice.name, String(choice.isOn));
      view.dispatch({});
      view.requestMeasure();
    },
  }));
}
