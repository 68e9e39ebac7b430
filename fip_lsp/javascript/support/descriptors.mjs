// Reads the parts of a value, as the descriptors of `compiler/descriptors.py` direct.

/**
 * @import { Text } from "./strings.mjs"
 * @import { Value } from "./thunks.mjs"
 * @typedef {object} Part
 * @property {Text} before
 * @property {Text} after
 * @property {number | ((value: Value) => Value) | null} access
 * @property {string} kind
 * @property {Descriptor[]} inner
 * @property {Text} opening
 * @property {Text} closing
 * @typedef {{ type: number, hasSlots: boolean, isBaseOrUnion: boolean, parts: Part[] }} Descriptor
 */

/** @param {Value} value @param {Part} part @returns {Value} */
export function slotOf(value, { access }) {
  if (typeof access === "number") return access < 0 ? value : value[access]; // -1 is `WHOLE`.
  return access === null ? null : access(value);
}

/** @param {Part} part @param {number} number */
export function innerOf(part, number = 0) {
  return /** @type {Descriptor} */ (part.inner[number]);
}

/**
 * Returns the value in a union, with its type. All values fit the first arm of a union that has no slot.
 * @param {Value} slot @param {Part} union @returns {[Value, Descriptor]}
 */
export function armOf(slot, union) {
  return union.access === null ? [null, innerOf(union)] : [slot[1], innerOf(union, slot[0])];
}
