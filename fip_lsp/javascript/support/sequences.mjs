// What long strings and long arrays share: they are appended without being copied.

/**
 * The concatenation of two sequences, which is only carried out when its contents are needed.
 * @template Leaf, Flat
 */
export class Rope {
  /** @param {Leaf | Rope<Leaf, Flat> | null} left @param {Leaf | Rope<Leaf, Flat> | null} right @param {number} length */
  constructor(left, right, length) {
    this.left = left;
    this.right = right;
    this.length = length;
    /** @type {Flat | null} */
    this.flat = null;
  }

  /**
   * Calls `visit` on each piece, from left to right.
   * @param {(piece: Leaf | Flat) => void} visit
   */
  eachPiece(visit) {
    const pending = [this.right, this.left];
    for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
      if (!(part instanceof Rope)) visit(/** @type {Leaf} */ (part));
      else if (part.flat !== null) visit(part.flat);
      else pending.push(part.right, part.left);
    }
  }

  /**
   * Keeps the contents in place of the pieces.
   * @param {Flat} flat
   */
  settle(flat) {
    this.flat = flat;
    this.left = null;
    this.right = null;
    return flat;
  }
}
