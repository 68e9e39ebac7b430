/** Puts a program's text in the page, so that no amount of it makes the page slow. */
import { element } from "../dom";

/** In characters. Longer code stays plain. */
const MAX_COLOURED_LENGTH = 3_000;
/** In characters. The rest of what is drawn at one time is coloured when it scrolls into view. */
const COLOURED_AT_ONCE = 4_000;

/** Returns a function that makes an element of code. */
export function codeMaker(highlight: (code: string) => Node): (text: string) => HTMLElement {
  let room = COLOURED_AT_ONCE;
  const colour = (code: Element) => code.replaceChildren(highlight(code.textContent ?? ""));
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      colour(target);
    }
  });
  return (text) => {
    const code = element("code", {}, text);
    if (!text || text.length > MAX_COLOURED_LENGTH) return code;
    if (room === COLOURED_AT_ONCE) queueMicrotask(() => (room = COLOURED_AT_ONCE));
    room -= text.length;
    if (room >= 0) colour(code);
    else observer.observe(code);
    return code;
  };
}

export function sentence(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.!?]$/.test(message) ? "" : ".");
}

/** Returns at most `length` code units from the start of `text`, without half a character. */
export function startOf(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, "");
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}
