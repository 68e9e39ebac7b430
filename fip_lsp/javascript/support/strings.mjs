// A `Char` is its code point. A `String` is a JavaScript string if each of its code points takes one code
// unit, and else a rope of code points. So in both, the length and an index take constant time.
import { MAX_STRING_LENGTH } from "./constants.mjs";
import { LimitExceeded, outOfBounds, RunError } from "./failures.mjs";
import { Rope } from "./sequences.mjs";

/**
 * @import { Int } from "./numbers.mjs"
 * @typedef {string | Rope<string, Uint32Array>} Text
 */

const CHUNK = 8192; // Code points for one call of `String.fromCodePoint`.
const CATEGORIES = "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn";
const CATEGORY_TESTS = CATEGORIES.split(" ").map((name) => ({ name, test: new RegExp(`\\p{${name}}`, "u") }));

/** @param {Uint32Array} points @returns {Text} */
export function fromPoints(points) {
  if (points.every((point) => point <= 0xffff)) return joinPoints(points);
  /** @type {Rope<string, Uint32Array>} */
  const rope = new Rope("", "", points.length);
  rope.settle(points);
  return rope;
}

/** @param {Uint32Array} points */
function joinPoints(points) {
  let text = "";
  for (let start = 0; start < points.length; start += CHUNK) {
    text += String.fromCodePoint(...points.subarray(start, start + CHUNK));
  }
  return text;
}

/** @param {Rope<string, Uint32Array>} rope */
function pointsOf(rope) {
  if (rope.flat !== null) return rope.flat;
  const points = new Uint32Array(rope.length);
  let end = 0;
  rope.eachPiece((piece) => {
    if (typeof piece !== "string") points.set(piece, end);
    else for (let i = 0; i < piece.length; i++) points[end + i] = piece.charCodeAt(i);
    end += piece.length;
  });
  return rope.settle(points);
}

/** @param {string} text @returns {Text} */
export function fromNative(text) {
  if (!/[\u{10000}-\u{10ffff}]/u.test(text)) return text;
  return fromPoints(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0));
}

/** @param {Text} text */
export function toNative(text) {
  return typeof text === "string" ? text : joinPoints(pointsOf(text));
}

/** @param {Text} text @param {number} index A valid one. */
export function pointAt(text, index) {
  return typeof text === "string" ? text.charCodeAt(index) : /** @type {number} */ (pointsOf(text)[index]);
}

/** @param {Text} left @param {Text} right @returns {Text} */
export function joinStrings(left, right) {
  if (typeof left === "string" && typeof right === "string") return left + right;
  return new Rope(left, right, left.length + right.length);
}

/** @param {Text} left @param {Text} right */
export function appendStrings(left, right) {
  if (left.length + right.length > MAX_STRING_LENGTH) throw new LimitExceeded("string length");
  return joinStrings(left, right);
}

/** @param {Text} left @param {Text} right */
export function compareStrings(left, right) {
  if (typeof left === "string" && typeof right === "string") return left < right ? -1 : left > right ? 1 : 0;
  for (let i = 0; i < left.length && i < right.length; i++) {
    const difference = pointAt(left, i) - pointAt(right, i);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}

/** @param {Text} left @param {Text} right */
export function equalStrings(left, right) {
  if (typeof left === "string" || typeof right === "string") return left === right;
  return left.length === right.length && compareStrings(left, right) === 0;
}

/** @param {Text} text @param {Int} index @param {number} place */
export function character(text, index, place) {
  if (typeof index === "number" && index >= 0 && index < text.length) return pointAt(text, index);
  throw outOfBounds(index, text.length, true, place);
}

/** @param {Int} index @param {number} length */
export function clamp(index, length) {
  return index < 0 ? 0 : index > length ? length : Number(index);
}

/** @param {Int} first @param {Int} end @param {Text} text @returns {Text} */
export function primSubstring(first, end, text) {
  const from = clamp(first, text.length);
  const to = clamp(end, text.length);
  return typeof text === "string" ? text.slice(from, to) : fromPoints(pointsOf(text).slice(from, to));
}

/** @param {number} point @returns {Text} */
export function showChar(point) {
  return point <= 0xffff ? String.fromCharCode(point) : fromPoints(Uint32Array.of(point));
}

/** @type {Map<number, string | undefined>} */
const categories = new Map();

/** @param {number} point */
export function primCategory(point) {
  if (!categories.has(point)) {
    categories.set(point, CATEGORY_TESTS.find(({ test }) => test.test(String.fromCodePoint(point)))?.name);
  }
  return categories.get(point);
}

/** @param {Text} text */
export function primUpper(text) {
  return fromNative(toNative(text).toUpperCase());
}

/** @param {Text} text */
export function primLower(text) {
  return fromNative(toNative(text).toLowerCase());
}

/** @param {Text} message @param {number} place */
export function primError(message, place) {
  throw new RunError({ kind: "ErrorCalled", message: toNative(message) }, place);
}

/**
 * Cuts `text` to `most` code points, of which the last is then `…`.
 * @param {Text} text @param {number} most
 */
export function abbreviated(text, most) {
  return text.length <= most ? toNative(text) : `${toNative(primSubstring(0, most - 1, text))}…`;
}
