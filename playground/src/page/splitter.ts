/** The line between the editor and the panes, which a drag or the arrow keys move. */
import { element, slot } from "../dom";
import { preference, setPreference } from "./preferences";

/** The editor's share, in hundredths. */
const MIN_SHARE = 20;
const MAX_SHARE = 85;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -4, ArrowUp: -4, ArrowRight: 4, ArrowDown: 4 };

export function mountSplitter(): void {
  const split = slot("split");
  const splitter = element("div", {
    class: "splitter",
    role: "separator",
    tabindex: 0,
    "aria-label": "Size of the editor",
    "aria-valuemin": MIN_SHARE,
    "aria-valuemax": MAX_SHARE,
  });
  const isSideBySide = () => getComputedStyle(split).flexDirection === "row";
  const share = () => Number(getComputedStyle(split).getPropertyValue("--split"));

  function resize(wanted: number): void {
    const value = String(Math.round(10 * Math.min(MAX_SHARE, Math.max(MIN_SHARE, wanted))) / 10);
    split.style.setProperty("--split", value);
    splitter.ariaValueNow = value;
  }

  splitter.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    splitter.setPointerCapture(event.pointerId);
  });
  splitter.addEventListener("pointermove", (event) => {
    if (!splitter.hasPointerCapture(event.pointerId)) return;
    const box = split.getBoundingClientRect();
    resize(100 * (isSideBySide() ? (event.clientX - box.left) / box.width : (event.clientY - box.top) / box.height));
  });
  splitter.addEventListener("lostpointercapture", () => setPreference("split", splitter.ariaValueNow));
  splitter.addEventListener("keydown", (event) => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    resize(share() + step);
    setPreference("split", splitter.ariaValueNow);
  });
  new ResizeObserver(() => {
    splitter.ariaOrientation = isSideBySide() ? "vertical" : "horizontal";
  }).observe(split);

  resize(Number(preference("split")) || share());
  slot("source").after(splitter);
}
