// The library's `trace`, with the limits that `analysis/jobs/service.py` puts on it.
import { MAX_TRACE_LENGTH, MAX_TRACES, TRACES_LEFT_OUT } from "./constants.mjs";
import { visible } from "./messages.mjs";
import { abbreviated } from "./strings.mjs";

/** @param {string} message */
export function traceToConsole(message) {
  console.error(message.split("\n").map(visible).join("\n"));
}

/** Where messages go, and how many the current item or call has sent. */
export const tracing = { write: traceToConsole, count: 0 };

/** @param {import("./strings.mjs").Text} message */
export function primTrace(message) {
  tracing.count++;
  if (tracing.count <= MAX_TRACES) tracing.write(abbreviated(message, MAX_TRACE_LENGTH));
  else if (tracing.count === MAX_TRACES + 1) tracing.write(TRACES_LEFT_OUT);
  return null;
}
