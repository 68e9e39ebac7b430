// The operators on adapters that `compiler/casts.py` describes. An origin is a number from 1.
import { Thunk } from "./thunks.mjs";

/**
 * @import { Value } from "./thunks.mjs"
 * @typedef {((argument: Value) => Value) & { adapter?: Adapter }} Closure
 * @typedef {{ origin: number, route: number, make: (...parts: Closure[]) => Closure }} AdapterCode
 * @typedef {{ code: AdapterCode, parts: Closure[] }} Adapter
 */

/** @param {Value} lazy */
export function thunkOrigin(lazy) {
  return lazy instanceof Thunk && lazy.code !== null ? lazy.code.origin : undefined;
}

/** @param {Thunk} thunk @returns {Value[]} */
export function thunkParts(thunk) {
  return thunk.code?.partCount === 1 ? [thunk.value] : thunk.value;
}

/** @param {Closure} closure */
export function root(closure) {
  return closure.adapter === undefined ? closure : closure.adapter.parts[0];
}

/** @param {Closure[]} closures */
export function callOnce(...closures) {
  /** @type {Map<Closure, Closure>} */
  let wrappers = new Map();
  let route = 0;

  /** @param {Closure} closure */
  function wrap(closure) {
    /** @type {[Value] | undefined} */
    let first;
    /** @type {Closure} */
    const wrapper =
      wrappers.get(closure) ??
      ((argument) => {
        first ??= [closure(argument)];
        return first[0];
      });
    wrappers.set(closure, wrapper);
    return wrapper;
  }

  return closures.map((closure) => {
    const { adapter } = closure;
    if ((adapter?.code.route ?? 0) !== route) wrappers = new Map();
    route = adapter?.code.route ?? 0;
    return adapter ? adapter.code.make(...adapter.parts.map(wrap)) : wrap(closure);
  });
}
