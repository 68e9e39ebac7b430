/** Chooses between light and dark. The page follows the system until the user picks the other one. */
import { preference, setPreference } from "./preferences";

type Theme = "light" | "dark";

export function systemPrefersDark(): MediaQueryList {
  return matchMedia("(prefers-color-scheme: dark)");
}

export function restoreTheme(): void {
  const saved = preference("theme");
  if (saved === "light" || saved === "dark") document.documentElement.dataset.theme = saved;
}

/** Returns the theme that is not shown. */
export function otherTheme(): Theme {
  return (document.documentElement.dataset.theme ?? systemTheme()) === "dark" ? "light" : "dark";
}

/** Shows the other theme. If that is the system's, the page follows the system again. */
export function switchTheme(): void {
  const { dataset } = document.documentElement;
  const theme = otherTheme();
  if (theme === systemTheme()) delete dataset.theme;
  else dataset.theme = theme;
  setPreference("theme", dataset.theme ?? null);
}

function systemTheme(): Theme {
  return systemPrefersDark().matches ? "dark" : "light";
}
