// Scopes, as VS Code's own tokenizer assigns them.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const ROOT = join(import.meta.dirname, "../../..");
const GRAMMARS = {
  "source.fip": join(ROOT, "syntax/fip.tmLanguage.json"),
  "markdown.fip.codeblock": join(ROOT, "editors/vscode/markdown.tmLanguage.json"),
  "text.html.markdown": join(
    process.env.CODE_SERVER,
    "lib/vscode/extensions/markdown-basics/syntaxes/markdown.tmLanguage.json",
  ),
};

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => (GRAMMARS[scope] ? JSON.parse(readFileSync(GRAMMARS[scope], "utf8")) : null),
  getInjections: (scope) => (scope === "text.html.markdown" ? ["markdown.fip.codeblock"] : []),
});
const fip = await registry.loadGrammar("source.fip");
const markdown = await registry.loadGrammar("text.html.markdown");

function tokenize(grammar, source) {
  let stack = textmate.INITIAL;
  const tokens = [];
  let offset = 0;
  for (const line of source.split("\n")) {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      tokens.push({ start: offset + startIndex, end: offset + Math.min(endIndex, line.length), scopes });
    }
    offset += line.length + 1;
  }
  return { tokens, depth: stack.depth };
}

/** The innermost scope of the text between « and », which must lie within one token. */
function scopeOf(grammar, marked) {
  const [start, end] = [marked.indexOf("«"), marked.indexOf("»") - 1];
  const { tokens } = tokenize(grammar, marked.replace(/[«»]/g, ""));
  return tokens.find((token) => token.start <= start && end <= token.end)?.scopes.at(-1);
}

const SCOPES = {
  "keyword.control": ["«if» a then b else c", "«open» r in x", "λx. «let» y = x in y"],
  "keyword.control.import": ["«open» shapes;"],
  "storage.type": ["«type» A = Int;", "t = «trait» => {}"],
  "keyword.other.binder": ["«λ»x:Int. x", "«Λ»X. 1", "f : «∀»X. X", "«/\\»X. 1"],
  "support.type": ["x : «Int»", "«⊤»", "«⊥»"],
  "entity.name.type": ["«Integer»", "ΛX. «Ärger»", "«$Lit» 1"],
  "entity.name.function": ["«f» (x : Int) = x;", "«größe» { w = 1; .. } : Int = w;"],
  "variable.language": ["«self».x"],
  "variable.other": [
    ...["«iffy»", "«if'»", "«in_»", "«x'a'»", "«x1»", "λ«x». 1", "«名前»"],
    ...["«f» { x = 1 };", "«a» == b;", "«a» <= b;", "«a» -- = 1"],
    ...["{- a {- b -} c -} «x»", '"open\n«x»', '"--" «x»', "`--` «x»", "'\"' «x»"],
    ...["`\\(f («x»))`", "`\\Cmd{l = «x»}`", "`\\Em[open` «x»"],
  ],
  "keyword.other.hole": ["1 + «?rest»"],
  "keyword.operator.merge": ["1 «,,» true", "a «,» b", "a «+,» b", "a «,+» b", "a «\\-» b"],
  "keyword.operator.arrow": ["Int «->» Int", "Int «→» Int"],
  "constant.numeric": ["«12»", "«0xff»", "«0o17»", "«1.5»", "«2e10»"],
  "string.quoted.single": ["f «'c'»", "«'\\n'»", "«'\\''»"],
  "string.quoted.double": ['"«a -- b»"', '"a\\"«b»"', '"a\\\n  \\«b»"'],
  "constant.character.escape": ['"«\\n»"', '"«\\27»"', '"«\\&»"', "`a«\\\\»b`"],
  "invalid.illegal.escape": ['"«\\q»"'],
  "comment.line.double-dash": ["1 --« if»"],
  "keyword.other.expectation": ["1; «-->» 1"],
  "comment.block": ["{- a {- b -}« c »-}", "{- a\n«if»\n-}"],
  "string.template.document": [
    ...["`«if 1 -- then»`", "`a\n«b»`", "`\\(f (x))« (b)»`", "`\\Em[a]« (b)»`", "`\\(g `«inner»`)`"],
    "`\\Em[a]«@example»`",
  ],
  "entity.name.function.command": ["`«\\Bold»[a]`", "`\\Bold[«\\em»[a]]`"],
  "meta.command": ["`\\Link@Int (1){a = {b = 2}}[«if»]`"],
};

for (const [scope, sources] of Object.entries(SCOPES)) {
  test(scope, () => {
    for (const source of sources) assert.equal(scopeOf(fip, source), `${scope}.fip`, source);
  });
}

test("fip blocks in Markdown are highlighted, and end at their fence", () => {
  assert.equal(scopeOf(markdown, "```fip\n«if» a\n```"), "keyword.control.fip");
  assert.equal(scopeOf(markdown, "~~~fip error=x\n\n1;\n«if» a\n~~~"), "keyword.control.fip");
  assert.equal(scopeOf(markdown, "- item\n\n  ```fip\n  «if» a\n  ```"), "keyword.control.fip");
  assert.equal(scopeOf(markdown, "```fip\n{- open\n```\n\n«if»"), "meta.paragraph.markdown");
  assert.equal(scopeOf(markdown, "```fipple\n«if»\n```"), "markup.fenced_code.block.markdown");
});

test("the examples have nothing invalid, and leave nothing open", () => {
  const names = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".fip"));
  assert.ok(names.includes("tour.fip"));
  for (const name of names) {
    const { tokens, depth } = tokenize(fip, readFileSync(join(ROOT, "examples", name), "utf8"));
    assert.equal(depth, 1, name);
    assert.ok(!tokens.some(({ scopes }) => scopes.at(-1).startsWith("invalid")), name);
  }
});
