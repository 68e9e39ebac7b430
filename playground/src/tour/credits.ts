/** Says whose languages these are. */
import { element } from "../dom";

export function credits(): HTMLElement {
  return element(
    "p",
    { class: "credits" },
    "Fi+ is from ",
    element("cite", {}, "Direct Foundations for Compositional Programming"),
    ", by Fan, Huang, Xu, Sun and Oliveira (ECOOP 2022). CP follows ",
    element("a", { href: "https://github.com/yzyzsun/CP-next", target: "_blank", rel: "noreferrer" }, "CP-next"),
    ".",
  );
}
