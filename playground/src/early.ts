/** Runs as a classic script before the first paint, so it also runs where modules are refused. */
import { restoreTheme } from "./page/theme";

restoreTheme();
if (location.protocol === "file:") {
  addEventListener("DOMContentLoaded", () => {
    document.getElementById("main")?.remove();
    document.getElementById("unserved")?.removeAttribute("hidden");
  });
}
