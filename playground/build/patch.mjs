// Corrects one line of @codemirror/state as it is bundled.
import { readFileSync } from "node:fs";

// Its `compare` looks up the old decorations at a position of the new text. So after a deletion it finds every
// coloured token changed, and the editor draws all the later lines again, which takes about 10 ms.
const WRONG = "a.openEnd(end) != b.openEnd(end)";
const RIGHT = "a.openEnd(end - dPos) != b.openEnd(end)";

export const patchCodeMirror = {
  name: "patch-codemirror",
  setup(build) {
    build.onLoad({ filter: /@codemirror[\\/]state[\\/]dist[\\/]index\.js$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      if (!source.includes(WRONG)) throw new Error("This @codemirror/state may need no patch: see build/patch.mjs.");
      return { contents: source.replace(WRONG, RIGHT) };
    });
  },
};
