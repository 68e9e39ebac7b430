// The composition view, in a window of its own. SCREENSHOTS names a folder for pictures of it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { eventually, Workbench } from "./workbench.mjs";

const code = new Workbench();
const check = (name, body) => test(name, code.watched(body));
const view = () => code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
const cells = (row) =>
  view()
    .locator("tr", { has: view().locator(`th:text-is("${row}")`) })
    .locator("td");
const picture = (name) =>
  process.env.SCREENSHOTS && code.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });

const LIBRARY = `type Sig<E> = { Lit : Int -> E; Add : E -> E -> E };
type Eval = { eval : Int };
evaluate = trait implements Sig<Eval> => {
  (Lit n).eval = n;
  (Add a b).eval = a.eval + b.eval;
};
named = trait [self : { version : Int }] => { name = "plain" };
`;
const MAIN = `open lib;
size = trait implements Sig<{ size : Int }> => {
  (Add a b).size = a.size + b.size;
  _.size = 1;
};
negation = trait inherits named => {
  (Neg (e : Eval)).eval = 0 - e.eval;
  (Lit (n : Int)).eval = 0;
  override name = "signed";
};
language = new evaluate , size , negation;
`;

async function showAtCursor(source, title) {
  await code.setText(source);
  await code.command("Fi+: Show Composition at Cursor");
  await view().locator("h1", { hasText: title }).waitFor();
}

before(
  code.watched(async () => {
    code.write("project/lib.fip", LIBRARY);
    code.write("project/main.fip", MAIN);
    code.installPython();
    await code.start("project", "project/main.fip");
    await code.errors.first().waitFor();
  }),
);
after(() => code.stop());

check("the lens of a composition with errors shows its table", async () => {
  const lenses = code.editor.locator(".codelens-decoration a", { hasText: "Composition" });
  await eventually(async () => {
    await lenses.nth(2).click({ timeout: 10_000 });
    await view().locator("h1", { hasText: "language" }).waitFor({ timeout: 10_000 });
  });
  const texts = async (row) => (await cells(row).allInnerTexts()).map((text) => text.replace(/\s+/g, " "));
  assert.deepEqual(await texts("Lit"), ["clash evaluate negation", "size default"]);
  assert.deepEqual(await texts("Neg"), ["negation", "–"]);
  assert.deepEqual(await texts("name"), ["negation overrides named", "String"]);
  assert.equal(await view().locator("li").innerText(), "version : Int, asked for by named");
  await picture("composition-dark");
});

check("a cell leads to its pattern, in another file too", async () => {
  await cells("Add").getByText("evaluate").click();
  await code.group(0).locator(".tab.active", { hasText: "lib.fip" }).waitFor();
  await code.page.locator(".statusbar-item", { hasText: "Ln 5, Col 17 (4 selected)" }).waitFor();
  await code.open("project/main.fip");
});

check("the program's text stays text", async () => {
  await showAtCursor('t (s : String) = trait => { x = s };\nnew t "<i>&amp;</i>"$0;', "<i>&amp;</i>");
  assert.equal(await view().locator("i").count(), 0);
});

check("a large table keeps its headings in sight, in a light theme too", async () => {
  const range = (count, text) => Array.from({ length: count }, (_, n) => text(n));
  const traits = range(10, (n) => `pass${n} = trait implements S<{ method${n} : Int }> => { _.method${n} = 1 };`);
  const signature = `type S<E> = { ${range(30, (n) => `Node${n} : E`).join("; ")} };`;
  code.write("project/large.fip", [signature, ...traits].join("\n"));
  await showAtCursor(`open large;\nall = new ${range(10, (n) => `pass${n}`).join(" , ")}$0;`, "all");
  assert.equal(await view().locator("#grid td").count(), 300);
  const background = () =>
    view()
      .locator("th")
      .first()
      .evaluate((cell) => getComputedStyle(cell).backgroundColor);
  const dark = await background();
  await code.command("Preferences: Toggle between Light/Dark Themes");
  await eventually(async () => assert.notEqual(await background(), dark));
  await cells("Node29").last().scrollIntoViewIfNeeded();
  for (const heading of ["Node29", "method9"]) {
    const isOnTop = await view()
      .locator(`th:text-is("${heading}")`)
      .evaluate((cell) => {
        const { x, y } = cell.getBoundingClientRect();
        return document.elementFromPoint(x + 5, y + 5) === cell;
      });
    assert.ok(isOnTop, heading);
  }
  await picture("composition-light");
});
