/** Sets up what belongs to the page as a whole: its styles, the theme's switch and the splitter. */
import "./theme.css";
import "./layout.css";
import "./popups.css";
import { icon, iconButton, slot } from "../dom";
import { mountSplitter } from "./splitter";
import { otherTheme, switchTheme, systemPrefersDark } from "./theme";

export function mountPage(): void {
  slot("header-page").append(themeSwitch());
  mountSplitter();
}

function themeSwitch(): HTMLElement {
  const control = iconButton("moon", "", () => {
    switchTheme();
    update();
  });

  function update(): void {
    control.replaceChildren(icon(otherTheme() === "dark" ? "moon" : "sun"));
    control.title = `Use the ${otherTheme()} theme`;
    control.ariaLabel = control.title;
  }

  systemPrefersDark().addEventListener("change", update);
  update();
  return control;
}
