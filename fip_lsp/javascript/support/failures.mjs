// The two ways in which a program stops early. Neither is an `Error`, which would record the stack.

/**
 * @typedef {{ kind: "DivisionByZero" | "Undefined" }
 *   | { kind: "UsesReferences", operator: string }
 *   | { kind: "OutOfBounds", index: string, length: number, inString: boolean }
 *   | { kind: "ErrorCalled", message: string }} Cause
 * @typedef {{ cause: Cause, place: number } | { limit: string, maximum?: number }} Fault
 */

/** A built-in operation has no result. */
export class RunError {
  /** @param {Cause} cause @param {number} place */
  constructor(cause, place) {
    this.cause = cause;
    this.place = place;
  }
}

/** The program has passed a limit. */
export class LimitExceeded {
  /** @param {string} limit */
  constructor(limit) {
    this.limit = limit;
  }
}

/**
 * Returns what an exception says about the program, and throws one that is a bug.
 * @param {unknown} error @returns {Fault}
 */
export function faultOf(error) {
  if (error instanceof RunError || error instanceof LimitExceeded) return { ...error };
  if (error instanceof Error && /call stack|too much recursion/.test(error.message)) {
    return { limit: "recursion depth" };
  }
  if (error instanceof RangeError) return { limit: "memory" };
  throw error;
}

/** @param {number | bigint} index @param {number} length @param {boolean} inString @param {number} place */
export function outOfBounds(index, length, inString, place) {
  return new RunError({ kind: "OutOfBounds", index: index.toString(16), length, inString }, place);
}

/** @param {number} place */
export function evaluateUndefined(place) {
  throw new RunError({ kind: "Undefined" }, place);
}

/** @param {string} operator @param {number} place */
export function useReference(operator, place) {
  throw new RunError({ kind: "UsesReferences", operator }, place);
}
