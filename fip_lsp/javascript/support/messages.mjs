// What a built module says when it runs by itself, in the words of `fip run`. It repeats `explain_cause` of
// `printing/failures.py` and `visible` of `text/terminal.py`, and `tests/cli/test_build.py` compares them.
import { LIMIT_MESSAGES, MAX_ERROR_LENGTH, MAX_SHOWN_INDEX } from "./constants.mjs";
import { abbreviated, fromNative } from "./strings.mjs";

/** @import { Cause, Fault } from "./failures.mjs" */

// biome-ignore lint/suspicious/noControlCharactersInRegex: Python's `splitlines` breaks at these too.
const LINE_BREAK = /\r\n|[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]/;

/**
 * Spells out whatever would act on a terminal, or not be seen.
 * @param {string} text
 */
export function visible(text) {
  return text.replace(/(?!\u200c|\u200d)[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => {
    return `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}>`;
  });
}

/** @param {Fault} fault */
export function wordFault(fault) {
  return "cause" in fault ? wordCause(fault.cause) : (LIMIT_MESSAGES[fault.limit] ?? fault.limit);
}

/** @param {Cause} cause */
function wordCause(cause) {
  switch (cause.kind) {
    case "DivisionByZero":
      return "division by zero";
    case "Undefined":
      return "`undefined` was evaluated";
    case "UsesReferences":
      return `references are type-checked but can't be run, and \`${cause.operator}\` needs them`;
    case "OutOfBounds": {
      const size = BigInt(`0x${cause.index.replace("-", "")}`);
      const index = size < MAX_SHOWN_INDEX ? `index ${cause.index.startsWith("-") ? -size : size}` : "the index";
      return `${index} is out of bounds for ${cause.inString ? "a string" : "an array"} of length ${cause.length}`;
    }
    case "ErrorCalled": {
      const lines = abbreviated(fromNative(cause.message), MAX_ERROR_LENGTH).split(LINE_BREAK);
      if (lines.at(-1) === "") lines.pop();
      return visible(lines.join(" ")) || "an error with no message";
    }
  }
}
