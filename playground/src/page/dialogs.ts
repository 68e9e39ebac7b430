/** Modal dialogs. */
import { button, element, withCodeSpans } from "../dom";

const shown = new Set<HTMLDialogElement>();

export function showDialog(title: string, ...content: Node[]): HTMLDialogElement {
  const dialog = element("dialog", { "aria-label": title }, element("h2", {}, title), ...content);
  shown.add(dialog);
  dialog.addEventListener("close", () => {
    shown.delete(dialog);
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function closeDialogs(): void {
  for (const dialog of shown) dialog.close();
}

export function buttonRow(...buttons: HTMLElement[]): HTMLElement {
  return element("div", { class: "dialog-buttons" }, ...buttons);
}

/** Asks before doing something that can't be undone. Cancel has the focus. */
export function confirmFirst(title: string, warning: string, verb: string, run: () => void): void {
  const accept = () => {
    dialog.close();
    run();
  };
  const buttons = buttonRow(
    button("Cancel", () => dialog.close()),
    button(verb, accept, { class: "primary" }),
  );
  const dialog = showDialog(title, element("p", {}, warning), buttons);
}

interface NameQuestion {
  title: string;
  verb: string;
  value: string;
  /** How many characters of the value start out selected. By default, all. */
  selected?: number;
  /** Acts on the name. If it throws, the dialog stays and shows why. `signal` is aborted if the user cancels. */
  accept(name: string, signal: AbortSignal): void | Promise<void>;
  /** Called once the name has been accepted, and the dialog has given up the focus. */
  done(): void;
}

export function askForName({ title, verb, value, selected, accept, done }: NameQuestion): void {
  const closed = new AbortController();
  const input = element("input", {
    value,
    required: true,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    "aria-describedby": "name-refusal",
  });
  const refusal = element("p", { id: "name-refusal", class: "refusal", role: "alert" });
  const submit = element("button", { class: "primary" }, verb);
  const cancel = button("Cancel", () => dialog.close());
  const form = element(
    "form",
    {},
    element("label", { class: "name-field" }, "Name", input),
    refusal,
    buttonRow(cancel, submit),
  );
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    submit.disabled = true;
    refusal.replaceChildren();
    try {
      await accept(input.value.trim(), closed.signal);
      dialog.close();
      done();
    } catch (error) {
      refusal.replaceChildren(...withCodeSpans(error instanceof Error ? error.message : String(error)));
      submit.disabled = false;
      input.focus();
    }
  });
  const dialog = showDialog(title, form);
  dialog.addEventListener("close", () => closed.abort());
  input.setSelectionRange(0, selected ?? value.length);
}
