// An array is a JavaScript array of lazy elements, or a rope of those.
import { MAX_ARRAY_LENGTH } from "./constants.mjs";
import { LimitExceeded, outOfBounds } from "./failures.mjs";
import { Rope } from "./sequences.mjs";
import { clamp } from "./strings.mjs";
import { failingThunk, force, Thunk } from "./thunks.mjs";

/**
 * @import { Int } from "./numbers.mjs"
 * @import { Closure } from "./adapters.mjs"
 * @import { Value } from "./thunks.mjs"
 * @typedef {Value[] | Rope<Value[], Value[]>} Sequence
 */

const MAX_COPIED = 16; // Up to this length, copying is cheaper than a rope.
const MAX_JOINED_AT_ONCE = 256; // Up to this length, joining a rope is as cheap as waiting until it is needed.

/** @param {Int} length */
function checkLength(length) {
  if (length > MAX_ARRAY_LENGTH) throw new LimitExceeded("array length");
}

/** @param {Sequence} array @returns {Value[]} */
export function elementsOf(array) {
  if (Array.isArray(array)) return array;
  if (array.flat !== null) return array.flat;
  /** @type {Value[]} */
  const elements = [];
  array.eachPiece((piece) => {
    for (let i = 0; i < piece.length; i++) elements.push(piece[i]);
  });
  return array.settle(elements);
}

/** @param {Sequence} left @param {Sequence} right @returns {Sequence} */
export function appendArrays(left, right) {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  const length = left.length + right.length;
  checkLength(length);
  return length > MAX_COPIED ? new Rope(left, right, length) : elementsOf(left).concat(elementsOf(right));
}

/**
 * Returns a lazy element. It is a new thunk if that is past the end, or a long rope must be joined.
 * @param {Sequence} array @param {Int} index @param {number} place @returns {Value}
 */
export function element(array, index, place) {
  if (typeof index !== "number" || index < 0 || index >= array.length) {
    return failingThunk(outOfBounds(index, array.length, false, place));
  }
  if (Array.isArray(array)) return array[index];
  if (array.flat !== null || array.length <= MAX_JOINED_AT_ONCE) return elementsOf(array)[index];
  const last = array.right;
  if (Array.isArray(last) && index >= array.length - last.length) return last[index - array.length + last.length];
  return new Thunk(joinedElement, [array, index]);
}

/** @param {[Sequence, number]} captured */
function joinedElement([array, index]) {
  return force(elementsOf(array)[index]);
}

/** @param {Sequence} array @param {Int} index @param {number} place */
export function checkIndex(array, index, place) {
  if (index < 0 || index >= array.length) throw outOfBounds(index, array.length, false, place);
}

/** @param {(lazy: Value) => Value} castElement @param {Sequence} array */
export function mapArray(castElement, array) {
  return elementsOf(array).map((lazy) => castElement(lazy));
}

/** @param {Int} count @param {Closure} closure */
export function primTabulate(count, closure) {
  checkLength(count);
  const elements = [];
  for (let index = 0; index < count; index++) elements.push(new Thunk(closure, index));
  return elements;
}

/** @param {Int} first @param {Int} end @param {Sequence} array */
export function primSlice(first, end, array) {
  return elementsOf(array).slice(clamp(first, array.length), clamp(end, array.length));
}

/** @param {Closure} less @param {Sequence} left @param {Sequence} right */
export function primMerge(less, left, right) {
  const xs = elementsOf(left);
  const ys = elementsOf(right);
  checkLength(xs.length + ys.length);
  const merged = [];
  let i = 0;
  let j = 0;
  while (i < xs.length && j < ys.length) merged.push(less(ys[j])(xs[i]) ? ys[j++] : xs[i++]);
  return merged.concat(xs.slice(i), ys.slice(j));
}

/** @param {number} first @param {number} end @param {Closure} step @param {Value} start */
export function primLoop(first, end, step, start) {
  let state = start;
  for (let index = first; index < end; index++) state = step(index)(state);
  return state;
}
