// `==` on data. It may be as deep as a linked list is long, so what is left to compare waits on a stack.
// It repeats `runtime/equality.py`, and `tests/javascript/` compares them.
import { elementsOf } from "./arrays.mjs";
import { MAX_NESTED_FOLDS } from "./constants.mjs";
import { innerOf, slotOf } from "./descriptors.mjs";
import { LimitExceeded } from "./failures.mjs";
import { equalStrings } from "./strings.mjs";
import { force } from "./thunks.mjs";

/**
 * @import { Descriptor, Part } from "./descriptors.mjs"
 * @import { Value } from "./thunks.mjs"
 */

/** @param {Value} left @param {Value} right @param {Descriptor} type */
export function equalData(left, right, type) {
  const comparison = new Comparison();
  comparison.values(left, right, type);
  for (let agree = comparison.pending.pop(); agree; agree = comparison.pending.pop()) {
    if (!agree()) return false;
  }
  return true;
}

/** Each method says whether two things agree so far, and pushes the comparisons of what they hold. */
class Comparison {
  /** @type {(() => boolean)[]} The next is last. */
  pending = [];
  openFolds = 0;

  /** @param {Value} left @param {Value} right @param {Descriptor} type */
  values(left, right, type) {
    for (const part of type.parts.slice().reverse()) {
      if (part.access !== null) this.pending.push(() => this.slots(slotOf(left, part), slotOf(right, part), part));
    }
    return true;
  }

  /** @param {Value} left @param {Value} right @param {Descriptor} type */
  lazies(left, right, type) {
    return !type.hasSlots || this.values(force(left), force(right), type);
  }

  /** @param {Value} left @param {Value} right @param {Part} part @returns {boolean} */
  slots(left, right, part) {
    switch (part.kind) {
      case "field":
        return this.lazies(left, right, innerOf(part));
      case "array":
        return left.length === right.length && this.elements(elementsOf(left), elementsOf(right), innerOf(part), 0);
      case "union":
        return left[0] === right[0] && this.values(left[1], right[1], innerOf(part, left[0]));
      case "fold":
        return this.folds(left, right, innerOf(part));
      case "String":
        return equalStrings(left, right);
      default:
        return left === right;
    }
  }

  /** @param {Value[]} xs @param {Value[]} ys @param {Descriptor} type @param {number} index @returns {boolean} */
  elements(xs, ys, type, index) {
    if (index === xs.length) return true;
    this.pending.push(() => this.elements(xs, ys, type, index + 1));
    return this.lazies(xs[index], ys[index], type);
  }

  /** @param {Value} left @param {Value} right @param {Descriptor} unfolding */
  folds(left, right, unfolding) {
    if (this.openFolds++ === MAX_NESTED_FOLDS) throw new LimitExceeded("recursion depth");
    this.pending.push(() => this.closeFold());
    return this.lazies(left, right, unfolding);
  }

  closeFold() {
    this.openFolds--;
    return true;
  }
}
