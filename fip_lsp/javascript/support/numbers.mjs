// An `Int` is a number if it is a safe integer, and else a bigint. So equal ones are always `===`.
import { MAX_INT_BITS } from "./constants.mjs";
import { LimitExceeded, RunError } from "./failures.mjs";

/** @typedef {number | bigint} Int */

const SAFE = Number.MAX_SAFE_INTEGER;

/** @param {bigint} n @returns {Int} */
export function fromBigInt(n) {
  return -SAFE <= n && n <= SAFE ? Number(n) : n;
}

/** @param {Int} a @param {Int} b @returns {Int} */
export function addInts(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (-SAFE <= sum && sum <= SAFE) return sum;
  }
  return fromBigInt(BigInt(a) + BigInt(b));
}

/** @param {Int} a @param {Int} b @returns {Int} */
export function subtractInts(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (-SAFE <= difference && difference <= SAFE) return difference;
  }
  return fromBigInt(BigInt(a) - BigInt(b));
}

/** @param {Int} a */
export function negateInt(a) {
  return subtractInts(0, a);
}

/**
 * Multiplies with no limit on the size.
 * @param {Int} a @param {Int} b @returns {Int}
 */
export function scaleInt(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b + 0; // An `Int` is never -0.
    if (-SAFE <= product && product <= SAFE) return product;
  }
  return fromBigInt(BigInt(a) * BigInt(b));
}

/** @param {Int} a @param {Int} b */
export function multiplyInts(a, b) {
  const product = scaleInt(a, b);
  if (typeof product === "bigint" && (product < 0 ? -product : product) >> BigInt(MAX_INT_BITS)) {
    throw new LimitExceeded("integer size");
  }
  return product;
}

/** @param {Int} a @param {Int} b @returns {Int} */
export function moduloPositive(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    const rest = a % b;
    return rest < 0 ? rest + b : rest + 0;
  }
  const rest = BigInt(a) % BigInt(b);
  return fromBigInt(rest < 0 ? rest + BigInt(b) : rest);
}

/** @param {Int} a @param {Int} b @returns {Int} */
export function divideByPositive(a, b) {
  // A quotient of safe integers is never so near a whole number that it rounds to it.
  if (typeof a === "number" && typeof b === "number") return Math.floor(a / b);
  return fromBigInt((BigInt(a) - BigInt(moduloPositive(a, b))) / BigInt(b));
}

/** @param {Int} b @param {number} place */
function checkDivisor(b, place) {
  if (b === 0) throw new RunError({ kind: "DivisionByZero" }, place);
}

/**
 * Euclidean division: the remainder is never negative.
 * @param {Int} a @param {Int} b @param {number} place
 */
export function divideInts(a, b, place) {
  checkDivisor(b, place);
  return b > 0 ? divideByPositive(a, b) : negateInt(divideByPositive(a, -b));
}

/** @param {Int} a @param {Int} b @param {number} place */
export function moduloInts(a, b, place) {
  checkDivisor(b, place);
  return moduloPositive(a, b > 0 ? b : -b);
}

/** @param {number} x */
export function showDouble(x) {
  const text = String(x);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/** @param {number} x @returns {Int} */
export function primFloor(x) {
  const floor = Number.isFinite(x) ? Math.floor(x) + 0 : 0;
  return Math.abs(floor) <= SAFE ? floor : BigInt(floor);
}

/**
 * IEEE 754's power, which unlike JavaScript's is 1 for these bases whatever the exponent.
 * @param {number} x @param {number} y
 */
export function primPow(x, y) {
  return x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y;
}

/** @param {unknown} text */
export function primReadDouble(text) {
  return typeof text === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
}
