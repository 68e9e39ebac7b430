// Lazy values, and the speculation that saves making them. Tuples and the values of unions are arrays.
import { FUEL, MAX_PAUSE } from "./constants.mjs";
import { RunError } from "./failures.mjs";

/**
 * Values carry no tags, so only generated code knows what one is.
 * @typedef {any} Value
 * @typedef {((captured: Value) => Value) & { origin?: number, partCount?: number }} ThunkCode
 */

export class Thunk {
  /**
   * Until it is forced, `value` is what it captures: one value, or an array of several.
   * @param {ThunkCode | null} code @param {Value} value
   */
  constructor(code, value) {
    this.code = code;
    this.value = value;
  }
}

/** @param {Thunk} thunk @returns {Value} */
export function run(thunk) {
  const code = thunk.code;
  if (code === null) return thunk.value;
  const value = code(thunk.value);
  thunk.code = null;
  thunk.value = value;
  return value;
}

/** @param {Value} lazy @returns {Value} */
export function force(lazy) {
  return lazy instanceof Thunk ? run(lazy) : lazy;
}

/** @param {RunError} error */
function fail(error) {
  throw error;
}

/**
 * Keeps a run-time error until the result is forced.
 * @param {unknown} error
 */
export function failingThunk(error) {
  if (error instanceof RunError) return new Thunk(fail, error);
  throw error;
}

/** How many calls the current speculation may still make. */
const fuel = { left: 0 };

export function refuel() {
  fuel.left = FUEL;
}

export function useFuel() {
  if (--fuel.left < 0) giveUp();
}

/** @returns {never} */
export function giveUp() {
  throw fuel; // Any object will do but an `Error`, which would record the stack.
}

/** @param {Thunk} thunk @returns {Value} */
export function peek(thunk) {
  return thunk.code === null ? thunk.value : giveUp();
}

/** @param {Thunk} thunk @param {ThunkCode} eager @returns {Value} */
export function peekGlobal(thunk, eager) {
  if (thunk.code !== null) {
    thunk.value = eager(null);
    thunk.code = null;
  }
  return thunk.value;
}

/** How many thunks a site makes before it speculates again. */
export class Backoff {
  constructor() {
    this.pause = 0;
    this.lastPause = 0;
  }

  noteFailure() {
    this.lastPause = Math.min(2 * this.lastPause + 1, MAX_PAUSE);
    this.pause = this.lastPause;
  }
}
