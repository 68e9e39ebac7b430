// The panes: what they show, how they follow the editor, and that a program can't misuse them.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { before, test } from "node:test";
import { eventually, siteForTests } from "./page.mjs";
import { fragmentOf, goTo } from "./storage.mjs";

const ENDLESS = "spin (n : Int) : Int = if n == 0 then 1 else spin (n - 1) + spin (n - 1);\n";

const site = siteForTests();
let playground;
let page;
let pane;

before(async () => {
  playground = await site.open();
  page = playground.page;
  pane = page.locator("#pane");
  await playground.checked();
});

const button = (name) => pane.getByRole("button", { name, exact: true });
const tab = (name) => page.locator("#panes").getByRole("tab", { name });
const texts = (selector) => pane.locator(selector).allTextContents();
const shows = (selector, expected) => eventually(async () => assert.deepEqual(await texts(selector), expected));
const inState = (state) => page.locator(`#pane[data-state="${state}"]`).waitFor();
const output = (...expected) => shows(".pane-listing > div", expected);
const selection = () => page.evaluate(() => getSelection().toString());

/** Shows a pane for `source`. The pane is empty in between, so nothing that it then shows is from before. */
async function open(name, source, mode) {
  await tab(name === "Core" ? "Value" : "Core").click();
  await playground.setText(source);
  await tab(name).click();
  if (mode) await button(mode).click();
}

/** Waits for the whole answer, also where a slow machine needs more than the budget for it. */
async function finished() {
  await inState("answered");
  if (await button("Run without a limit").isVisible()) await button("Run without a limit").click();
  await inState("answered");
}

test("the value follows the cursor and the edits, and an empty pane says what to do", async () => {
  await open("Value", "double (n : Int) = n + n;$0\ndouble 4;\n1 / 0");
  await output("8");
  assert.match((await texts(".pane-subject"))[0], /^Value of .*:2double 4$/);
  await playground.editor.press("Control+End");
  await output("run-time error: division by zero");
  await page.keyboard.type("1 + 41");
  await output("42");
  await page.keyboard.type(" , 1");
  await pane.getByText(/The code at .*:3 has an error/).waitFor();
  await pane.getByText("Write an expression without errors").waitFor();
  await output();
});

test("Run shows every value, with the messages of trace in their place", async () => {
  await open("Core", 'open std/debug;\n1;\ntrace "here" 2');
  await playground.button("Run").click();
  await output("1", "here", "2");
  await shows('[data-kind="trace"]', ["here"]);
  await button("At the cursor").click();
  await output("here", "2");
});

test("a lens opens its pane for its own expression", async () => {
  await open("Value", "$01;\n2 + 3");
  await eventually(async () => assert.equal(await playground.lens("Core").count(), 2));
  await playground.lens("Core").last().click();
  await output("-- it : Int", "2 + 3;");
  assert.equal(await tab("Core").getAttribute("aria-selected"), "true");
});

test("an endless program ends at the budget unless it was asked for, and then Stop or an edit ends it", async () => {
  await open("Value", `${ENDLESS}spin 99`);
  await button("Run without a limit").click();
  await button("Stop it").click();
  await inState("stopped");
  await button("Run it again").click();
  await button("Stop it").waitFor();
  await playground.button("Stop").click();
  await inState("stopped");
  await button("Run it again").click();
  await inState("running");
  await playground.setText(`${ENDLESS}spin 3`);
  await output("8");
});

test("the steps go forward and back, by buttons and by keys, and keep their place through an edit", async () => {
  await open("Steps", "double (n : Int) = n + n;\ndouble 2 + 1");
  await shows(".steps-term", ["double 2 + 1"]);
  await shows("[aria-current] mark", ["double 2"]);
  await button("Step forward").click();
  await shows(".steps-term", ["double 2 + 1", "2 + 2 + 1"]);
  await shows(".steps-rules", ["Step-papp"]);
  await page.keyboard.press("End");
  await shows("[aria-current] .steps-term", ["5"]);
  await page.keyboard.press("ArrowLeft");
  await shows("[aria-current] .steps-term", ["4 + 1"]);
  await playground.setText("double (n : Int) = n + n;\ndouble 3 + 1");
  await shows("[aria-current] .steps-term", ["6 + 1"]);
  await button("First step").click();
  await shows(".steps-term", ["double 3 + 1"]);
  await button("Full").click();
  await pane.getByText("Next: Step-def").waitFor();
  await button("Last step").click();
  await pane.getByText("PApp-abs").waitFor();
});

test("the steps start at the beginning in another project, even with the same expression", async () => {
  const project = (comment) => fragmentOf([{ name: "main.fip", text: `1 + 2 + 3 -- ${comment}` }]);
  await open("Steps", "1", "Short");
  for (const comment of ["one", "two"]) {
    await goTo(playground, project(comment));
    await shows(".steps-term", ["1 + 2 + 3"]);
    await button("Last step").click();
    await shows("[aria-current] .steps-term", ["6"]);
  }
});

test("of a thousand steps only the latest are in the page, and the last says why it stops", async () => {
  await open("Steps", "loop (n : Int) : Int = loop n;\nloop 0", "Short");
  await finished();
  await button("Last step").click();
  await pane.getByText("Stopped after 1,000 steps").waitFor();
  await pane.getByText(/earlier lines/).waitFor();
  assert.ok((await pane.locator("li").count()) <= 150);
});

test("a derivation folds by mouse and by keys, and there is a choice of what to explain", async () => {
  await open("Derivation", "$01 , true");
  await shows('[role="treeitem"]', ["Typ-lit 1 ⇒ Int"]);
  await button("Whole item").click();
  const root = pane.getByRole("treeitem", { level: 1, name: "Typ-merge" });
  await root.click();
  assert.equal(await pane.getByRole("treeitem").count(), 1);
  for (const key of ["ArrowRight", "ArrowRight", "ArrowDown"]) await page.keyboard.press(key);
  assert.match((await texts(":focus"))[0], /true ⇒ Bool/);
  for (const key of ["ArrowLeft", "ArrowLeft"]) await page.keyboard.press(key);
  assert.equal(await root.getAttribute("aria-expanded"), "false");
  await button("At the cursor").click();
});

test("a failure is opened down to its cause", async () => {
  const nested = (value) => `{ a = { b = { c = { d = { e = ${value} } } } } }`;
  await open("Derivation", `$0${nested(1)} , ${nested(2)}`);
  const cause = pane.getByRole("treeitem", { name: /^Fails:.* Int \* Int/ });
  assert.ok(Number(await cause.getAttribute("aria-level")) > 5);
  assert.equal(await button("Not disjoint").getAttribute("aria-pressed"), "true");
});

test("a deep derivation starts folded, and unfolds whole", async () => {
  await open("Derivation", `-- $0\n${"(".repeat(400)}1${" : Int)".repeat(400)}`);
  await finished();
  assert.ok((await pane.getByRole("treeitem").count()) < 30);
  await button("Unfold all").click();
  assert.ok((await pane.locator('[role="treeitem"]').count()) > 800);
  assert.ok(await pane.locator(".pane-scroller").evaluate((each) => each.scrollWidth <= each.clientWidth));
});

test("a name in the grid leads to its code, and the grid stays", async () => {
  const traits =
    "eval = trait => { (Lit (n : Int)).eval = n };\nshow = trait => { (Lit (n : Int)).show = toString n };";
  await open("Composition", `${traits}\nboth = new eval , show;\n$01`);
  await shows("thead th", ["", "eval", "show"]);
  await pane.getByRole("cell").getByRole("button", { name: "show" }).click();
  await eventually(async () => assert.match(await selection(), /show/));
  // Timers fire in order, so by this one the pane has had its chance to follow the cursor.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 400)));
  await inState("answered");
  await shows(".pane-subject", ["Composition of both"]);
});

test("a huge value is shown a page at a time, and can be saved whole", async () => {
  const twice = "twice (n : Int) (s : String) : String = if n == 0 then s else twice (n - 1) (s ++ s);";
  await open("Core", `${twice}\ntwice 17 "123456789"`);
  await playground.button("Run").click();
  await pane.getByText("1,139,650 more characters").waitFor();
  await button("Show more").click();
  assert.equal((await texts(".pane-listing"))[0].length, 80_000);
  const [download] = await Promise.all([page.waitForEvent("download"), button("Save it all").click()]);
  assert.equal(readFileSync(await download.path(), "utf8"), `"${"123456789".repeat(2 ** 17)}"\n`);
  await playground.setText("1");
  await button("At the cursor").click();
});

test("a program's text stays text in every pane", async () => {
  const markup = "<img src=x><u>u</u>";
  const source = `open std/debug;\n$0trace "${markup}" (new trait => { x = "${markup}" }).x`;
  for (const name of ["Value", "Steps", "Core", "Derivation", "Composition"]) {
    await open(name, source);
    await inState("answered");
    if (name === "Derivation") await button("Whole item").click();
    await pane.getByText(markup).first().waitFor();
    assert.equal(await page.locator("#panes :is(img, u)").count(), 0);
  }
});

test("the preview draws a document and SVG, and says so if the value is no String", async () => {
  const example = (name) => readFileSync(join(import.meta.dirname, `../../examples/document/${name}.fip`), "utf8");
  const source = ["markup", "web", "plain", "notice"].map(example).join("\n");
  await open("Preview", source.replace(/^open (markup|web|plain);$/gm, ""));
  const frame = pane.frameLocator("iframe");
  await frame.getByRole("heading", { name: "Closed" }).waitFor();
  await playground.setText(`"<svg viewBox='0 0 9 9'><circle cx='4' cy='4' r='3' fill='red'/></svg>"`);
  await frame.locator("circle[fill=red]").waitFor();
  await playground.setText("1");
  await pane.getByText("There is no String to show").waitFor();
});

test("the preview leaves out what would hold up the page", async () => {
  await open("Preview", JSON.stringify("<br>".repeat(16_000)));
  await pane.getByText("Only the first 60,000 characters").waitFor();
  await playground.setText(`"<p ${Array.from({ length: 201 }, (_, n) => `a${n}`).join(" ")}>"`);
  await pane.frameLocator("iframe").getByText("more than 200 attributes").waitFor();
});

test("the preview runs no script, and connects to nothing", async (context) => {
  let connections = 0;
  const remote = createServer((_, response) => response.end()).on("connection", () => connections++);
  await once(remote.listen(0, "127.0.0.1"), "listening");
  context.after(() => remote.close());
  const url = `http://127.0.0.1:${remote.address().port}`;
  const markup = `<base href='${url}'><meta http-equiv='refresh' content='0;url=${url}'>
    <link rel='preconnect' href='${url}'><link rel='dns-prefetch' href='${url}'><link rel='stylesheet' href='${url}'>
    <style>h1 { color: rgb(1, 2, 3) }</style><h1>Still</h1><script>document.body.innerHTML = 'Ran'</script>
    <img src='${url}' srcset='${url} 2x' onerror='document.body.remove()'><video poster='${url}' src='${url}'></video>
    <iframe src='${url}'></iframe><iframe srcdoc='&lt;link rel=preconnect href=${url}>'></iframe>
    <object data='${url}'></object><a href='${url}' target='_top'>Link</a>
    <form action='${url}'><button>Send</button></form>
    <svg><image href='${url}'/><a xlink:href='${url}'><set attributeName='href' to='${url}'/><text y='20'>In SVG</text></a></svg>
    <style>@import '${url}'; @font-face { font-family: f; src: url(${url}) } p { font: 9px f; background: url(${url}) }</style>
    <p>Styled</p>`;
  await open("Preview", JSON.stringify(markup));
  const frame = pane.frameLocator("iframe");
  for (const text of ["Link", "Send", "In SVG"]) await frame.getByText(text).click();
  assert.equal(await frame.getByText("Still").evaluate((h1) => getComputedStyle(h1).color), "rgb(1, 2, 3)");
  assert.equal(await frame.locator("link, base, iframe, script, [href], [src]").count(), 0);
  // The browser reports a load that its policy has blocked as a request too.
  site.faults = site.faults.filter((fault) => !fault.startsWith(`requested: ${url}`));
  await fetch(url, { headers: { Connection: "close" } }); // By its answer, any earlier connection has been counted.
  assert.equal(connections, 1);
});

test("the tabs are worked by the arrow keys", async () => {
  await open("Value", "1");
  await tab("Value").press("ArrowLeft");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await page.locator('#panes [aria-selected="true"]:focus').allTextContents(), ["Steps"]);
});
