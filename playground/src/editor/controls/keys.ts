/** Writes CodeMirror's names of keys as the user's keyboard has them. */

export const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);

const MODIFIERS: Record<string, string> = IS_APPLE
  ? { Mod: "⌘", Ctrl: "⌃", Alt: "⌥", Shift: "⇧" }
  : { Mod: "Ctrl+", Ctrl: "Ctrl+", Alt: "Alt+", Shift: "Shift+" };

/** Turns `Mod-k d` into `Ctrl+K D`, or `⌘K D`. */
export function spelled(keys: string): string {
  return keys
    .replace(/\b[a-z]\b/g, (letter) => letter.toUpperCase())
    .replace(/(\w+)-/g, (_, modifier: string) => MODIFIERS[modifier] ?? modifier);
}
