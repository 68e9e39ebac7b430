// Evaluates a value fully, and writes it as text that reads back. Only the parts that are shown are evaluated.
// It repeats `runtime/printing.py`, and `tests/javascript/` compares them.
import { elementsOf } from "./arrays.mjs";
import { MAX_FOLDS, MAX_NESTED_FOLDS, MAX_STRING_LENGTH } from "./constants.mjs";
import { armOf, innerOf, slotOf } from "./descriptors.mjs";
import { faultOf, LimitExceeded } from "./failures.mjs";
import { showDouble } from "./numbers.mjs";
import { fromNative, joinStrings, pointAt, primSubstring, showChar, toNative } from "./strings.mjs";
import { force } from "./thunks.mjs";

/**
 * @import { Descriptor, Part } from "./descriptors.mjs"
 * @import { Text } from "./strings.mjs"
 * @import { Value } from "./thunks.mjs"
 * @typedef {{ text: string, string: string | null, cut: boolean }} Shown
 */

/**
 * Writes `value` in at most `limit` characters and an ellipsis.
 * @param {Value} value @param {Descriptor} type @param {number} limit @param {boolean} opensFolds
 * @returns {Shown}
 */
export function show(value, type, limit, opensFolds) {
  const [inner, innerType] = outsideUnion(value, type);
  const [text, cut] = new Display(limit, opensFolds).text(inner, innerType);
  const string = soleKind(innerType) === "String" ? toNative(inner) : null;
  return { text: toNative(text) + (cut ? "…" : ""), string, cut };
}

/**
 * `toString` on data, which is written whole. A string that is all of it gets no quotes.
 * @param {Value} value @param {Descriptor} type @returns {Text}
 */
export function showData(value, type) {
  const [inner, innerType] = outsideUnion(value, type);
  if (soleKind(innerType) === "String") return inner;
  if (soleKind(innerType) === "Char") return showChar(inner);
  const [text, cut] = new Writer(MAX_STRING_LENGTH).text(inner, innerType);
  if (cut) throw new LimitExceeded("string length");
  return text;
}

/** @param {Descriptor} type */
function soleKind({ isBaseOrUnion, parts }) {
  return isBaseOrUnion ? parts[0]?.kind : undefined;
}

/** @param {Value} value @param {Descriptor} type @returns {[Value, Descriptor]} */
function outsideUnion(value, type) {
  return soleKind(type) === "union" ? armOf(value, /** @type {Part} */ (type.parts[0])) : [value, type];
}

/** @param {Text} text @param {string} mark */
function quoted(text, mark) {
  let written = mark;
  for (let index = 0; index < text.length; index++) {
    const point = pointAt(text, index);
    const character = String.fromCodePoint(point);
    const letter = character === mark ? mark : "abfnrtv\\"["\x07\b\f\n\r\t\v\\".indexOf(character)];
    if (letter) {
      written += `\\${letter}`;
    } else if (/[\p{Cc}\p{Cs}\u2028\u2029]/u.test(character)) {
      const isBeforeDigit = index + 1 < text.length && /\d/.test(String.fromCodePoint(pointAt(text, index + 1)));
      written += `\\${point}${isBeforeDigit ? "\\&" : ""}`;
    } else {
      written += character;
    }
  }
  return fromNative(written + mark);
}

/** Writes one value. It may be as deep as a linked list is long, so what is left to write waits on a stack. */
class Writer {
  /** @type {(Text | (() => void))[]} The next is last. */
  pending = [];
  openFolds = 0;

  /** @param {number} limit */
  constructor(limit) {
    this.limit = limit;
  }

  /**
   * Returns the text of `value` up to the limit, and whether there is more.
   * @param {Value} value @param {Descriptor} type @returns {[Text, boolean]}
   */
  text(value, type) {
    /** @type {Text} */
    let text = "";
    this.value(value, type);
    for (let task = this.pending.pop(); task !== undefined; task = this.pending.pop()) {
      if (typeof task === "function") task();
      else text = joinStrings(text, task);
      if (text.length > this.limit) return [primSubstring(0, this.limit, text), true];
    }
    return [text, false];
  }

  /** @param {Value} value @param {Descriptor} type */
  value(value, type) {
    for (const part of type.parts.slice().reverse()) {
      this.pending.push(part.after, () => this.slot(slotOf(value, part), part), part.before);
    }
  }

  /** @param {Value} lazy @param {Descriptor} type */
  lazy(lazy, type) {
    this.value(type.hasSlots ? force(lazy) : null, type);
  }

  /** @param {Value} slot @param {Part} part */
  slot(slot, part) {
    if (part.kind === "field") this.lazy(slot, innerOf(part));
    else if (part.kind === "array") this.pending.push("]", () => this.element(elementsOf(slot), innerOf(part), 0), "[");
    else if (part.kind === "union") this.value(...armOf(slot, part));
    else if (part.kind === "fold") this.fold(slot, part);
    else this.pending.push(part.kind === "opaque" ? part.opening : this.literal(slot, part.kind));
  }

  /** @param {Value} value @param {string} kind @returns {Text} */
  literal(value, kind) {
    if (kind === "String") return quoted(primSubstring(0, this.limit, value), '"');
    if (kind === "Char") return quoted(showChar(value), "'");
    if (kind === "Double") return showDouble(value);
    return kind === "()" ? kind : String(value);
  }

  /** @param {Value[]} elements @param {Descriptor} type @param {number} index */
  element(elements, type, index) {
    if (index === elements.length) return;
    const rest = () => this.element(elements, type, index + 1);
    this.pending.push(rest, () => this.lazy(elements[index], type), index ? "; " : "");
  }

  /** @param {Value} slot @param {Part} part */
  fold(slot, part) {
    if (this.openFolds++ === MAX_NESTED_FOLDS) throw new LimitExceeded("recursion depth");
    this.pending.push(
      () => this.closeFold(part),
      () => this.lazy(slot, innerOf(part)),
      part.opening,
    );
  }

  /** @param {Part} part */
  closeFold(part) {
    this.openFolds--;
    this.pending.push(part.closing);
  }
}

/** Writes a value for the user to see. Inside a fold, nothing fails and all data has an end. */
class Display extends Writer {
  /** @type {{ slot: Value, type: number }[]} The open folds, to find cycles. */
  around = [];
  foldsLeft = MAX_FOLDS;
  hasDiverged = false;

  /** @param {number} limit @param {boolean} opensFolds */
  constructor(limit, opensFolds) {
    super(limit);
    this.opensFolds = opensFolds;
  }

  /** @override @param {Value} lazy @param {Descriptor} type */
  lazy(lazy, type) {
    const standIn = this.openFolds > 0 && type.hasSlots && this.evaluate(lazy);
    if (standIn) this.pending.push(standIn);
    else super.lazy(lazy, type);
  }

  /**
   * Forces a part of a fold, and returns what to write in its place if it has no value.
   * @param {Value} lazy
   */
  evaluate(lazy) {
    if (this.hasDiverged) return "…"; // Finding that out takes long, so it is done once.
    try {
      force(lazy);
      return null;
    } catch (error) {
      const fault = faultOf(error);
      if ("cause" in fault) return fault.cause.kind === "Undefined" ? "undefined" : "<error>";
      this.hasDiverged = true;
      return "…";
    }
  }

  /** @override @param {Value} slot @param {Part} part */
  fold(slot, part) {
    const { type } = innerOf(part);
    if (this.openFolds === 0) {
      this.foldsLeft = MAX_FOLDS;
      this.hasDiverged = false;
    }
    if (!this.opensFolds) {
      this.pending.push("<fold>");
    } else if (this.foldsLeft === 0 || this.around.some((open) => open.slot === slot && open.type === type)) {
      this.pending.push("…");
    } else {
      this.foldsLeft--;
      this.around.push({ slot, type });
      super.fold(slot, part);
    }
  }

  /** @override @param {Part} part */
  closeFold(part) {
    this.around.pop();
    super.closeFold(part);
  }
}
