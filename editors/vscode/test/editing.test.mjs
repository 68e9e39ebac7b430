// What a user sees in a trusted window with two folders. The tests share that window.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { eventually, Workbench } from "./workbench.mjs";

const code = new Workbench();
const check = (name, body) => test(name, code.watched(body));
const shown = (selector, hasText) => code.page.locator(selector, { hasText }).filter({ visible: true });
const beside = (text) => code.group(1).locator(".view-lines", { hasText: text });

async function setUp() {
  code.write("both.code-workspace", { folders: [{ path: "one" }, { path: "two größe" }] });
  code.write("one/main.fip", "1 , true;\n");
  code.write("one/old.cp", "6 * 9;\n");
  code.write("two größe/numbers.fip", "seven = 7;\n");
  code.write("two größe/other.fip", "open numbers;\nseven * 11;\n");
  // The server must not import these from the user's folder.
  for (const name of ["fip_lsp", "lark", "json"]) code.write(`one/${name}.py`, "raise SystemExit(3)\n");
  code.write("bin/python", "#!/bin/sh\nexit 1\n", { mode: 0o755 });
  code.installPython();
  await code.start("both.code-workspace", "one/main.fip");
  await code.lens("= 1 ,, true").waitFor();
}
before(code.watched(setUp));
after(() => code.stop());

check("a disjointness error appears, and a quick fix removes it", async () => {
  await code.setText("{ x = 1 } $0, { x = 2 };");
  await code.errors.first().waitFor();
  await code.summon(shown(".marker-widget", "not-disjoint"), "F8");
  await code.summon(shown(".action-widget .monaco-list-row.action.focused", /keep/i), "ControlOrMeta+.");
  await code.press("Enter");
  await code.errors.first().waitFor({ state: "detached" });
  await code.lens(/= \{ x = [12] \}/).waitFor();
});

check("a selection is extracted to a let, which can be inlined again", async () => {
  const source = (text) => code.editor.locator(".view-lines", { hasText: text });
  async function refactor(title) {
    await code.summon(shown(".action-widget .monaco-list-row.action.focused", title), "Control+Shift+R");
    await code.press("Enter");
  }
  await code.setText("3 * (4 + 5$0);");
  await eventually(async () => {
    await code.press("Escape", "End", "ArrowLeft", "ArrowLeft", ...Array(5).fill("Shift+ArrowLeft"), "Control+Shift+R");
    await shown(".action-widget .monaco-list-row.action.focused", "to a `let`").waitFor({ timeout: 10_000 });
  });
  await code.press("Enter");
  await source(/3\s\*\sextracted;/).waitFor();
  await code.press("ControlOrMeta+End", "ArrowLeft", "ArrowLeft");
  await refactor("Inline");
  await source(/^3\s\*\s\(4\s\+\s5\);$/).waitFor();
});

check("a hover gives the type", async () => {
  await code.setText("both = 1 , true;\nbo$0th;");
  await code.summon(shown(".monaco-hover", /Int\s&\sBool/), "ControlOrMeta+K", "ControlOrMeta+I");
});

check("completion offers the labels of a record", async () => {
  await code.setText("box = { width = 3; height = 4 };\nbox.$0;");
  await code.summon(shown(".suggest-widget .monaco-list-row", "height"), "Control+Space");
  const labels = await code.page.locator(".suggest-widget .monaco-list-row .label-name").allInnerTexts();
  assert.deepEqual(labels.sort(), ["height", "width"]);
});

check("a lens follows an edit, and a click shows its value", async () => {
  await code.setText("n = 20$0;\nn + 22;");
  await code.lens("= 42").waitFor();
  await code.page.keyboard.type("0");
  await eventually(async () => {
    await code.lens("= 222").click({ timeout: 10_000 });
    await code.notification("222").waitFor({ timeout: 10_000 });
  });
});

check("a long value opens beside the source, read-only", async () => {
  await code.setText(`"${"long ".repeat(30)}" ++ "end"$0;`);
  await code.command("Fi+: Evaluate Item at Cursor");
  await beside(/"long\slong.*end"/s).click();
  await eventually(async () => assert.ok((await code.group(1).locator(".view-line").count()) > 1, "it wraps"));
  await code.page.keyboard.type("x");
  await shown(".monaco-editor-overlaymessage", "read-only").waitFor();
});

check("steps, core terms, derivations and the file's output open beside the source", async () => {
  await code.setText("6 * 7;\n(1 ,$0, true) : Int;");
  for (const [title, text] of [
    ["Show Reduction Steps", /Cast-/],
    ["Explain Type at Cursor", /Typ-merge/],
    ["Run File", /42/],
    ["Show Core Term", /1\s,,\strue/],
  ]) {
    await code.command(`Fi+: ${title}`);
    await beside(text).waitFor();
  }
});

check("a long derivation is folded below its first levels, each time, and the focus stays", async () => {
  const lines = () => code.group(1).locator(".view-line", { hasText: "[" }).count();
  const closed = code.group(1).locator(".codicon-folding-collapsed");
  const explain = async (name, type, levels) => {
    await code.setText(`x$0 = ${"(".repeat(levels)}${name}${` : ${type})`.repeat(levels)};`);
    await code.command("Fi+: Explain Type at Cursor");
    await beside(new RegExp(`⇒\\s${type}`))
      .first()
      .waitFor();
  };
  for (const [name, type] of [
    ["1", "Int"],
    ["true", "Bool"],
  ]) {
    await explain(name, type, 12);
    await eventually(async () => assert.deepEqual([await lines(), await closed.count()], [5, 1]));
    await code.group(0).locator(".monaco-editor.focused").waitFor();
    await closed.click();
    await eventually(async () => assert.deepEqual([await lines(), await closed.count()], [7, 1]));
  }
  await explain("'c'", "Char", 3);
  await beside(/Typ-lit/).waitFor();
  assert.equal(await closed.count(), 0);
});

check("a program's steps are short, and the full ones are on offer", async () => {
  await code.setText("double (n : Int) = n + n;\ndouble 2$0;");
  await code.lens("Full steps").waitFor();
  await code.command("Fi+: Show Reduction Steps");
  await beside(/--\sStep-prim/).waitFor();
  await code.command("Fi+: Show Full Reduction Steps");
  await beside(/PApp-abs/)
    .first()
    .waitFor();
});

check("an endless evaluation shows progress, and can be cancelled", async () => {
  await code.setText("slow (n : Int) : Int = if n < 2 then 1 else slow (n - 1) + slow (n - 2);\nslow 99$0;");
  await code.command("Fi+: Evaluate Item at Cursor");
  await code.notification("Fi+: Evaluating").getByRole("button", { name: "Cancel" }).click();
  await code.setText("300 + 21$0;");
  await code.command("Fi+: Evaluate Item at Cursor");
  await code.notification("321").waitFor();
});

check("a string is previewed with no scripts and no remote content", async (context) => {
  let connections = 0;
  const remote = createServer((_, response) => response.end()).on("connection", () => connections++);
  await once(remote.listen(0, "127.0.0.1"), "listening");
  context.after(() => remote.close());
  const url = `http://127.0.0.1:${remote.address().port}`;
  const markup = `<h1 title="a">Still</h1><svg><circle r='9'/></svg><img src='${url}/image'>
    <link rel='stylesheet' href='${url}/style'><meta http-equiv='refresh' content='0;url=${url}/page'>
    <iframe src='${url}/frame'></iframe><a href='${url}/link'>Link</a>
    <script>document.querySelector('h1').textContent = 'Ran'</script>`;
  await code.setText(`${JSON.stringify(markup)}$0;`);
  await code.command("Fi+: Preview Value as HTML or SVG");
  const value = code.page.frameLocator("iframe.webview").frameLocator("#active-frame").frameLocator("iframe");
  await value.locator("circle").waitFor();
  await value.getByText("Link").click();
  await code.setText("1000 + 1;");
  await code.lens("= 1001").waitFor();
  assert.equal(await value.locator("h1").innerText(), "Still");
  assert.equal(connections, 0);
});

check("a setting applies without a restart", async () => {
  await code.setText("2 + 3;");
  await code.lens("Steps").waitFor();
  const workspace = JSON.parse(readFileSync(code.path("both.code-workspace"), "utf8"));
  await eventually(async () => {
    code.write("both.code-workspace", { ...workspace, settings: { "fip.lenses.steps": false } });
    await code.lens("Steps").waitFor({ state: "detached", timeout: 10_000 });
  });
  await code.lens("= 5").waitFor();
});

check("a file in the second folder finds its import", async () => {
  await code.open("two größe/other.fip");
  await code.lens("= 77").waitFor();
});

check(".cp files are opt-in", async () => {
  await code.open("one/old.cp");
  await shown("#status\\.editor\\.mode", /^(?!.*Fi\+)/s).waitFor();
  await code.command("Fi+: Use for .cp and .lib Files");
  await code.lens("= 54").waitFor();
});

check("an untitled buffer works", async () => {
  await code.focus();
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.page.getByPlaceholder("Select Language Mode").fill("Fi+");
  await shown(".quick-input-list .monaco-list-row", "(fip)").first().click();
  await code.setText("8 * 8;");
  await code.lens("= 64").waitFor();
});

check("one server has served all this, and it can be restarted", async () => {
  const starts = shown(".panel .view-line", /Starting\spython3/);
  await code.command("Fi+: Restart Server");
  await code.setText("9 * 9;");
  await code.lens("= 81").waitFor();
  await code.command("Fi+: Show Server Log");
  await eventually(async () => assert.equal(await starts.count(), 2));
});
