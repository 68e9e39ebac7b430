/** The colours of code: which of them each TextMate scope and each type of semantic token gets. */

const COLOURS = {
  keyword: { scopes: ["keyword", "storage", "variable.language", "punctuation.section.embedded"], types: ["keyword"] },
  operator: { scopes: ["keyword.operator"], types: ["operator"] },
  type: {
    scopes: ["entity.name.type", "entity.name.namespace", "support.type"],
    types: ["type", "typeParameter", "namespace"],
  },
  function: { scopes: ["entity.name.function"], types: ["function", "method", "class"] },
  constructor: { scopes: [], types: ["enumMember"] },
  label: { scopes: [], types: ["property"] },
  number: { scopes: ["constant.numeric", "constant.language"], types: ["number"] },
  string: { scopes: ["string"], types: ["string"] },
  comment: { scopes: ["comment", "keyword.other.expectation"], types: ["comment"] },
  plain: { scopes: ["source", "meta.embedded"], types: ["variable", "parameter"] },
};

/** Each colour's CSS class, with what gets it. */
export const TOKEN_CLASSES: { name: string; scopes: string[]; types: string[] }[] = Object.entries(COLOURS).map(
  ([colour, uses]) => ({ name: `code-${colour}`, ...uses }),
);
