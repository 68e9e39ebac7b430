// The editor's features, with the real server. The tests share one page, and each leaves it with one file.
import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { eventually, siteForTests } from "./page.mjs";

const site = siteForTests();
let playground;
let page;

before(async () => {
  playground = await site.open();
  page = playground.page;
  await playground.checked();
});

const press = (keys) => page.keyboard.press(keys);
const tooltip = () => page.locator("#editor .cm-tooltip");
const completions = () => page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)");
const problems = () => page.getByRole("list", { name: "Problems" });
const code = (text) => playground.editor.locator(".cm-line").getByText(text, { exact: true });
const hasText = (expected) => eventually(async () => assert.equal(await playground.text(), expected));
const isShown = (name) => page.getByRole("tabpanel", { name }).waitFor();

function selection() {
  return playground.editor.evaluate((content) => {
    const { state } = content.cmTile.root.view;
    const { from, to } = state.selection.main;
    return `${state.doc.lineAt(from).number}: ${state.sliceDoc(from, to)}`;
  });
}

async function write(text) {
  await playground.setText(text);
  await playground.checked();
}

async function deleteFile(name) {
  await playground.tab(name).click();
  await playground.choose("Delete", "File");
  await playground.button("Delete").click();
}

async function complete(label) {
  await completions().waitFor();
  await page.getByRole("option").filter({ hasText: label }).first().click();
}

describe("typing", () => {
  test("closes brackets, indents and comments as the extension's configuration says", async () => {
    await write("");
    await page.keyboard.type("r = {\nx = [\n1");
    await press("Control+/");
    assert.equal(await playground.text(), "r = {\n  x = [\n    -- 1\n  ]\n}");
    await playground.setText("r = {\n  x = 1;$0");
    await page.keyboard.type("\n}\n1");
    assert.equal(await playground.text(), "r = {\n  x = 1;\n}\n1");
  });

  test("Tab indents, and after Escape it leaves the editor", async () => {
    await write("$01");
    await press("Tab");
    await press("Control+a");
    await press("Escape");
    await press("Tab");
    assert.equal(await playground.text(), "  1");
    assert.equal(await playground.editor.evaluate((content) => content.matches(":focus")), false);
  });

  test("VS Code's keys don't reach the browser", async () => {
    await write("one;\ntwo;\n3");
    await press("Shift+F8");
    assert.equal(await selection(), "2: two");
    await press("Control+k");
    await press("Control+i");
    await tooltip().locator(".markup").waitFor();
    await page.evaluate(() => addEventListener("keydown", (event) => Object.assign(window, { lastKey: event })));
    for (const keys of ["Control+s", "Control+h", "Control+Shift+M", "Control+Shift+P"]) {
      await press(keys);
      assert.ok(await page.evaluate(() => window.lastKey.defaultPrevented), keys);
      await press("Escape");
    }
  });

  test("semantic tokens, inlay hints and occurrences follow the text", async () => {
    await write("point = { across = 1 };\npoint.acr$0oss");
    await playground.editor.locator(".code-label", { hasText: "across" }).first().waitFor();
    await playground.editor.locator(".inlay-hint", { hasText: ": { across : Int }" }).waitFor();
    await eventually(async () => assert.equal(await playground.editor.locator(".occurrence").count(), 2));
    await playground.choose("Hide inferred types", "Code");
    await playground.editor.locator(".inlay-hint").waitFor({ state: "hidden" });
    await playground.choose("Show inferred types", "Code");
  });

  test("an item folds", async () => {
    await write("r = {\n  hidden = 1;\n};");
    await page.locator(".fold-open").click();
    await code("hidden").waitFor({ state: "detached" });
    await page.locator(".cm-foldPlaceholder").click();
    await code("hidden").waitFor();
  });

  test("a long line and a long file draw only what is in view", async () => {
    await write(`${Array(20_000).fill("1").join(" + ")};\n${"-- more\n".repeat(5000)}last = 1;`);
    await playground.editor.locator(".inlay-hint").waitFor();
    await press("Control+Home");
    await playground.editor.locator(".code-number").first().waitFor();
    assert.ok((await playground.editor.locator("*").count()) < 10_000);
  });
});

describe("lenses", () => {
  test("a value follows the typing, and its line doesn't move while the expression is half typed", async () => {
    await write("20 + 1");
    await playground.lens("= 21").waitFor();
    const top = async () => (await code("20").last().boundingBox()).y;
    await eventually(async () => assert.equal(await page.locator(".lenses").count(), 1));
    const before = await top();
    await page.keyboard.type(" *");
    await page.locator(".lenses.held:empty").waitFor({ state: "attached" });
    assert.equal(await top(), before);
    await page.keyboard.type(" 3");
    await playground.lens("= 23").waitFor();
    assert.equal(await top(), before);
  });

  test("the keyboard reaches a lens, whose answer is shown in a pane", async () => {
    await write("1 + 2;\n30 + 4$0");
    await playground.lens("= 34").waitFor();
    await press("F1");
    await press("End");
    await press("Enter");
    await page.getByRole("tab", { name: "Core", selected: true }).waitFor();
    await page.locator("#panes").getByText("30 + 4").first().waitFor();
    await page.getByRole("tab", { name: "Value" }).click();
  });

  test("the Code menu has no more lenses than their row", async () => {
    await write(`t = trait => { x = 1 };\n[${Array(40).fill("new t").join("; ")}]`);
    await page.locator(".lenses").last().getByText("Composition").nth(20).waitFor({ state: "attached" });
    await press("F1");
    const items = page.getByRole("menuitem", { name: "Composition" });
    await items.nth(20).waitFor({ state: "attached" });
    assert.ok((await items.count()) <= 30);
    await press("Escape");
  });

  test("the row of an expression that is commented out goes", async () => {
    await write("7");
    await playground.lens("= 7").waitFor();
    await press("Control+/");
    await page.locator(".lenses").waitFor({ state: "detached" });
  });
});

describe("diagnostics", () => {
  test("the list has the whole message, its places lead to the code, and its fixes work", async () => {
    await write("first = { x = 1 };\nfirst , { x = 2 }");
    await page.getByRole("button", { name: "1 error" }).click();
    const text = await problems().innerText();
    for (const part of ["both sides of this merge provide x : Int", "not-disjoint", "help: keep one side"]) {
      assert.ok(text.includes(part), text);
    }
    await problems().getByRole("button", { name: "main.fip:1:11" }).click();
    assert.equal(await selection(), "1: x");
    await problems().getByRole("button", { name: "Keep the right side" }).click();
    await hasText("first = { x = 1 };\nfirst ,+ { x = 2 }");
    await problems().getByText("No problems.").waitFor();
    await playground.button("Close the list").click();
  });

  test("an unused name is faded", async () => {
    await write("let spare = 1 in 2");
    assert.equal(await playground.editor.locator(".unnecessary").innerText(), "spare");
  });

  test("the keyboard reaches a problem, its message and its fix", async () => {
    await write("$0total = 1;\ntotl");
    await press("F8");
    await press("Control+i");
    await tooltip().getByText("unknown-name").first().waitFor();
    await press("Control+.");
    await page.getByRole("menuitem", { name: "total" }).first().waitFor();
    await press("Enter");
    await hasText("total = 1;\ntotal");
  });
});

describe("information", () => {
  test("a hover has coloured code, and shows a comment's Markdown and HTML as text", async () => {
    const comment = "![a](http://example.invalid/a.png) [b](javascript:b) <img src=c> &amp; *d*";
    await write(`-- ${comment} \`e\`\ntwice (n : Int) = n * 2;\ntwice 1`);
    await code("twice").last().hover();
    await tooltip().getByText(`${comment} e`).waitFor();
    assert.equal(await tooltip().locator("pre .code-type").first().innerText(), "Int");
    assert.equal(await tooltip().locator("a, img, em").count(), 0);
    await page.mouse.move(0, 0);
  });

  test("signature help marks the parameter, until Escape", async () => {
    await write("scale (by : Int) (size : Double) = size;\nscale");
    await page.keyboard.type(" 2 ");
    await page.locator(".signature mark", { hasText: "size : Double" }).waitFor();
    await press("Escape");
    await page.locator(".signature").waitFor({ state: "detached" });
  });
});

describe("completion", () => {
  test("offers the labels after a dot, with their comments", async () => {
    await write("type Box = {\n  -- How wide it is.\n  width : Int;\n};\nf (box : Box) = box");
    await page.keyboard.type(".");
    await page.locator(".cm-completionInfo", { hasText: "How wide it is." }).waitFor();
    await complete("width");
    assert.match(await playground.text(), /= box\.width$/);
  });

  test("adds the `open` of a name from the library, in the same step", async () => {
    await write("x = 1;\n");
    await page.keyboard.type("toUpp");
    await complete("toUpper");
    assert.match(await playground.text(), /^open std\/string;\n+x = 1;\ntoUpper$/);
    await press("Control+z");
    assert.equal(await playground.text(), "x = 1;\ntoUpp");
  });

  test("Enter after a name that is typed in full starts a new line", async () => {
    await write("total = 1;\n");
    await page.keyboard.type("total");
    await completions().waitFor();
    await page.waitForTimeout(100); // For its first 75 ms, the list leaves Enter alone in any case.
    await press("Enter");
    assert.equal(await playground.text(), "total = 1;\ntotal\n");
  });

  test("a snippet has places that Tab goes through, also after Escape has closed the completions", async () => {
    await write("x = ");
    await page.keyboard.type("if");
    await complete(/^if/);
    await page.keyboard.insertText("true");
    await completions().waitFor();
    await press("Escape");
    for (const part of ["1", "2"]) {
      await press("Tab");
      await page.keyboard.type(part);
    }
    assert.equal(await playground.text(), "x = if true then 1 else 2");
  });
});

describe("edits", () => {
  test("Format lays the file out", async () => {
    await write("x={a=1};x.a");
    await playground.button("Format").click();
    await eventually(async () => assert.match(await playground.text(), /^x = \{ a = 1 \};\nx\.a/));
    await playground.button("Format").click();
    await tooltip().getByText("Already formatted.").waitFor();
    await press("Escape");
    await tooltip().waitFor({ state: "detached" });
    await press("Control+z");
    assert.equal(await playground.text(), "x={a=1};x.a");
  });

  test("a refactoring applies to the selection", async () => {
    await write("f (n : Int) = n * 2$0 + 1;");
    for (const _ of "n * 2") await press("Shift+ArrowLeft");
    await playground.choose("Fix or refactor", "Code");
    await playground.choose(/^Extract.*let/);
    await eventually(async () => assert.match(await playground.text(), /let (\w+) = n \* 2 in\s+\1 \+ 1/));
  });

  test("a rename that is refused says why, and can be tried again", async () => {
    await write("x$0 = 1;\ny = x;");
    await press("F2");
    await playground.giveName("then");
    await page.getByRole("dialog").getByRole("alert").getByText("reserved").waitFor();
    await playground.giveName("z");
    await hasText("z = 1;\ny = z;");
  });
});

describe("several files", () => {
  test("importers follow an edit, a rename, a new file name and a deletion", async () => {
    await write("open sizes;\nwi$0dth + 1");
    await playground.addFile("sizes.fip", "width = 4;");
    await playground.tab("main.fip").click();
    await playground.lens("= 5").waitFor();

    await playground.choose("Rename…", "Code");
    await playground.giveName("breadth");
    await hasText("open sizes;\nbreadth + 1");
    await code("breadth").click({ modifiers: ["Control"] });
    await isShown("sizes.fip");
    assert.equal(await selection(), "1: breadth");

    await playground.setText("breadth = 9;");
    await playground.tab("sizes.fip").dblclick();
    await playground.giveName("parts/measures");
    await isShown("parts/measures.fip");
    await playground.tab("main.fip").click();
    await hasText("open parts/measures;\nbreadth + 1");
    await playground.lens("= 10").waitFor();

    await deleteFile("measures.fip");
    await page.getByRole("button", { name: "there is no file" }).waitFor();
  });

  test("a rename is undone and redone in all its files, but for one that has been edited since", async () => {
    const textOf = async (name) => {
      await playground.tab(name).click();
      await playground.editor.focus();
      return playground.text();
    };
    await playground.addFile("sizes.fip", "width = 4;");
    await playground.tab("main.fip").click();
    await write("open sizes;\nwidth$0");
    await press("F2");
    await playground.giveName("size");
    await hasText("open sizes;\nsize");
    await press("Control+z");
    assert.equal(await textOf("sizes.fip"), "width = 4;");
    await press("Control+Shift+Z");
    await press("End");
    await page.keyboard.type("1");
    assert.equal(await textOf("main.fip"), "open sizes;\nsize");

    await press("Control+z");
    await playground.notices.getByText("not undone in sizes.fip").waitFor();
    await playground.button("Dismiss").click();
    assert.equal(await textOf("sizes.fip"), "size = 4;1");
    await press("Control+z");
    await press("Control+z");
    assert.equal(await playground.text(), "width = 4;");
    assert.equal(await textOf("main.fip"), "open sizes;\nwidth");
    assert.equal(await playground.notices.count(), 0);
    await deleteFile("sizes.fip");
  });

  test("references and related places lead into other files", async () => {
    await playground.addFile("base.fip", "\nbase = { x = 1 };");
    await playground.tab("main.fip").click();
    await write("open base;\nba$0se , { x = 2 }");
    await press("Shift+F12");
    const references = page.getByRole("list", { name: "References" }).getByRole("button");
    await references.first().waitFor();
    assert.deepEqual((await references.allInnerTexts()).sort(), ["base.fip:2:1", "main.fip:2:1"]);
    await playground.editor.press("Control+Home");
    await press("Enter");
    await references.getByText("main.fip:3:1").click();
    assert.equal(await selection(), "3: base");
    await playground.tab("base.fip").dblclick();
    await playground.giveName("core");
    await playground.tab("main.fip").click();
    await references.getByText("core.fip:2:1").click();
    await isShown("core.fip");
    await playground.tab("main.fip").click();
    await page.getByRole("button", { name: "1 error" }).click();
    await problems().getByRole("button", { name: "core.fip:2:10" }).click();
    await isShown("core.fip");
    assert.equal(await selection(), "2: x");
    await playground.button("Close the list").click();
    await deleteFile("core.fip");
  });

  test("each keeps its cursor and its undo history", async () => {
    await write("$01 + 3");
    await press("ArrowRight");
    await page.keyboard.type("0");
    await playground.addFile("other.cp", "2");
    await playground.tab("other.cp").press("ArrowLeft");
    await playground.editor.focus();
    await press("Control+z");
    await page.keyboard.type("5");
    assert.equal(await playground.text(), "15 + 3");
    await deleteFile("other.cp");
  });

  test("a tooltip doesn't come back with its tab", async () => {
    await playground.addFile("other.fip", "tr$0ue");
    for (const keys of ["Control+i", "Control+Space"]) {
      await playground.editor.press(keys);
      await tooltip().waitFor();
      // As with a tap, the tab changes before the editor learns that it has lost the focus.
      await playground.tab("main.fip").dispatchEvent("click");
      await playground.tab("other.fip").dispatchEvent("click");
      assert.equal(await tooltip().count(), 0, keys);
    }
    await deleteFile("other.fip");
  });

  test("the bar names the file of a problem, unless that is the one shown", async () => {
    const bar = page.locator("#status .problems");
    await write("1");
    await playground.addFile("faulty.fip", "missing");
    await bar.getByText(/^unknown name/).waitFor();
    await playground.tab("main.fip").click();
    await bar.getByText(/^In faulty.fip: unknown name/).waitFor();
    await deleteFile("faulty.fip");
  });

  test("a bad name is refused, and a deletion can be called off", async () => {
    await playground.addFile("kept.fip", "1");
    await playground.button("New file").click();
    for (const [name, reason] of [
      ["notes.txt", "end with .fip"],
      ["kept", "can't both be called"],
    ]) {
      await playground.giveName(name);
      await page.getByRole("dialog").getByText(reason).waitFor();
    }
    await press("Escape");
    await playground.choose("Delete", "File");
    await press("Enter");
    await page.getByRole("dialog").waitFor({ state: "detached" });
    assert.equal(await playground.text(), "1");
    await deleteFile("kept.fip");
  });

  test("the library opens read-only, with hovers and no errors", async () => {
    await write('open std/string;\ntoUp$0per "a"');
    await press("F12");
    await isShown("std/string.fip");
    assert.match(await selection(), /: toUpper$/);
    const text = await playground.text();
    await press("x");
    assert.equal(await playground.text(), text);
    await press("Control+i");
    await tooltip().getByText("String -> String").waitFor();
    await playground.checked();
    await playground.button("No problems").waitFor();
    await playground.choose("Close", "File");

    await playground.choose("std/math.fip", "Library");
    await isShown("std/math.fip");
    await playground.choose("Close", "File");
    await isShown("main.fip");
  });
});

describe("late answers", () => {
  /** Presses keys within one task, so that no answer can come between them. */
  const pressAtOnce = (...keys) =>
    playground.editor.evaluate((content, keys) => {
      for (const key of keys) content.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    }, keys);

  test("only the latest request opens a dialog", async () => {
    await write("x$0 = 1;");
    await pressAtOnce("F2", "F2");
    await playground.giveName("y");
    await hasText("y = 1;");
    assert.equal(await page.getByRole("dialog").count(), 0);
  });

  test("a definition is not gone to once the cursor has moved on", async () => {
    await write("first = 1;\nsecond = 2;\nfirst$0 + second");
    await pressAtOnce("F12", "End");
    await playground.editor.locator(".occurrence", { hasText: "second" }).first().waitFor();
    assert.equal(await selection(), "3: ");
  });
});

test("a server that dies is replaced: its requests end, and the new one gets every file and edit", async () => {
  await playground.addFile("base.fip", "base = 40;");
  await playground.tab("main.fip").click();
  await write("open base;\nbase$0 + 1");
  await press("F2");
  await page.getByRole("dialog").waitFor();
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      if (self.name !== "server") return;
      const post = self.postMessage.bind(self);
      self.postMessage = (message) => {
        const isAnswer = message.body?.includes("renamed");
        post(isAnswer ? { kind: "died", cause: "crashed", description: "was ended by a test." } : message);
      };
    });
  }
  await playground.giveName("renamed");
  await page.getByRole("dialog").getByText("The language server was restarted.").waitFor();
  await press("Escape");
  await playground.setText("open base;\nbase + 2");
  await playground.lens("= 42").waitFor();
  await deleteFile("base.fip");
});

// This leaves the page without a server, so it comes last.
test("once the server has failed, no old value or problem is left behind", async () => {
  await write("missing;\n20 + 1");
  await playground.lens("= 21").waitFor();
  await press("Control+Shift+M");
  await problems().getByText("unknown-name").waitFor();
  const failure = page.locator('#status[data-state="failed"]');
  await eventually(async () => {
    for (const worker of page.workers()) {
      const die = () => self.name === "server" && self.postMessage({ kind: "died", cause: "crashed", description: "" });
      await worker.evaluate(die);
    }
    assert.ok(await failure.isVisible());
  });
  await problems().getByText("Not checked").waitFor();
  assert.equal(await page.locator(".cm-lintRange, .has-errors").count(), 0);
  await playground.setText("20 + 2");
  await page.locator(".lenses").waitFor({ state: "detached" });
});
