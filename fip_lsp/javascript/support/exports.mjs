// Turns a definition into a JavaScript function, and converts data on its way in and out.
import { elementsOf } from "./arrays.mjs";
import { faultOf } from "./failures.mjs";
import { wordFault } from "./messages.mjs";
import { fromBigInt } from "./numbers.mjs";
import { fromNative, toNative } from "./strings.mjs";
import { force } from "./thunks.mjs";
import { tracing } from "./tracing.mjs";

/**
 * @import { Thunk, Value } from "./thunks.mjs"
 * @typedef {{ name?: string } & ({ kind: "Int" | "Double" | "Bool" | "String" | "Char" | "()" | "Top" | "Bot" }
 *   | { kind: "array", element: Plain }
 *   | { kind: "record", fields: [string, Plain][] }
 *   | { kind: "union", arms: Plain[] })} Plain A type of plain data.
 */

/** What `toValue` gives for data of another type. */
const MISFIT = Symbol();

/**
 * Returns the export for a definition. It takes its arguments all at once, or some at a time.
 * @param {string} name @param {Thunk} thunk @param {Plain[]} parameters @param {Plain} result
 * @param {string[]} places
 */
export function exported(name, thunk, parameters, result, places) {
  /** @param {Value[]} earlier @returns {(...data: unknown[]) => unknown} */
  const withArguments =
    (earlier) =>
    (...data) => {
      const values = [...earlier];
      for (const type of parameters.slice(earlier.length, earlier.length + Math.max(data.length, 1))) {
        const argument = data[values.length - earlier.length];
        values.push(toValue(argument, type));
        if (values.at(-1) === MISFIT) {
          throw new TypeError(`argument ${values.length} of ${name} must be ${type.name}${wordMisfit(argument, type)}`);
        }
      }
      if (values.length < parameters.length) return withArguments(values);
      try {
        tracing.count = 0;
        return toData(
          values.reduce((closure, value) => closure(value), force(thunk)),
          result,
        );
      } catch (error) {
        const fault = faultOf(error);
        if ("limit" in fault) throw new RangeError(wordFault(fault));
        throw new Error(`${places[fault.place]}: ${wordFault(fault)}`);
      }
    };
  return withArguments([]);
}

/** @param {Value} lazy @param {Plain} type @returns {unknown} */
function toData(lazy, type) {
  if (type.kind === "Top") return {};
  const value = force(lazy);
  switch (type.kind) {
    case "String":
      return toNative(value);
    case "Char":
      return String.fromCodePoint(value);
    case "array":
      return elementsOf(value).map((each) => toData(each, type.element));
    case "record":
      return Object.fromEntries(type.fields.map(([label, field], index) => [label, toData(value[index], field)]));
    case "union":
      return toData(value[1], /** @type {Plain} */ (type.arms[value[0]]));
    default:
      return value;
  }
}

/** @param {any} data @param {Plain} type @returns {Value} */
function toValue(data, type) {
  switch (type.kind) {
    case "Int":
      return typeof data === "bigint" || Number.isInteger(data) ? fromBigInt(BigInt(data)) : MISFIT;
    case "Double":
      return typeof data === "number" ? data : MISFIT;
    case "Bool":
      return typeof data === "boolean" ? data : MISFIT;
    case "String":
      return typeof data === "string" ? fromNative(data) : MISFIT;
    case "Char":
      return typeof data === "string" && /^.$/su.test(data) ? data.codePointAt(0) : MISFIT;
    case "()":
      return data === null || data === undefined ? null : MISFIT;
    case "Top":
      return null;
    case "Bot":
      return MISFIT;
    case "array":
      return Array.isArray(data) ? allFit(Array.from(data, (each) => toValue(each, type.element))) : MISFIT;
    case "record":
      if (typeof data !== "object" || data === null) return MISFIT;
      return allFit(type.fields.map(([label, field]) => toValue(propertyOf(data, label), field)));
    case "union":
      for (const [number, arm] of type.arms.entries()) {
        const value = toValue(data, arm);
        if (value !== MISFIT) return [number, value];
      }
      return MISFIT;
  }
}

/**
 * Says which element or field keeps `data` from fitting. It is empty if the whole is at fault.
 * @param {any} data @param {Plain} type @returns {string}
 */
function wordMisfit(data, type, path = "") {
  const kind = Array.isArray(data) ? "array" : typeof data === "object" && data !== null ? "record" : undefined;
  const alike = (type.kind === "union" ? type.arms : [type]).filter((each) => each.kind === kind);
  const meant = alike.length === 1 ? alike[0] : undefined;
  if (meant?.kind === "array") {
    const index = data.findIndex((/** @type {unknown} */ each) => toValue(each, meant.element) === MISFIT);
    return wordMisfit(data[index], meant.element, `${path}[${index}]`);
  }
  for (const [label, field] of meant?.kind === "record" ? meant.fields : []) {
    const part = propertyOf(data, label);
    if (toValue(part, field) === MISFIT) return wordMisfit(part, field, `${path}.${label}`);
  }
  return path && `, but its \`${path}\` is ${data === undefined ? "missing" : `not ${wordKind(type)}`}`;
}

/** @param {Plain} type @returns {string} */
function wordKind(type) {
  switch (type.kind) {
    case "union":
      return [...new Set(type.arms.map(wordKind))].join(" or ");
    case "array":
      return "an array of the right type";
    case "record":
      return "an object of the right type";
    case "()":
      return "null";
    default:
      return type.kind;
  }
}

/**
 * Reads a field, but not one that every object inherits, such as `constructor`.
 * @param {any} data @param {string} label
 */
function propertyOf(data, label) {
  return label in Object.prototype && !Object.hasOwn(data, label) ? undefined : data[label];
}

/** @param {Value[]} values */
function allFit(values) {
  return values.includes(MISFIT) ? MISFIT : values;
}
