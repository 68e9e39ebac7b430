// The page around the editor: loading, failure, themes and a phone's screen.
import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { eventually, PHONE, SITE, siteForTests } from "./page.mjs";

const site = siteForTests({ hasPython: false });

test("on a phone: code is coloured and kept without a server, a retry starts one, and touch reaches the features", async (context) => {
  const playground = await site.open(PHONE);
  const { page, editor } = playground;
  await page.locator("#status").getByText("The language server is not running.").waitFor();
  assert.equal(await page.evaluate(() => scrollY), 0);
  await playground.setText('{- a\nb -} if true then "c" else $0missing');
  for (const [name, text] of Object.entries({ comment: "b -}", keyword: "then", string: '"c"' })) {
    await editor.locator(`.code-${name}`, { hasText: text }).waitFor();
  }

  site.hasPython = true;
  context.after(() => {
    site.hasPython = false;
  });
  await playground.button("Try again").tap();
  await page.getByRole("progressbar").waitFor();
  await editor.focus();
  await page.keyboard.type("still");
  await page.getByRole("button", { name: "1 error" }).tap();
  await page.getByRole("list", { name: "Problems" }).getByText("stillmissing").first().waitFor();

  await playground.setText("$0true");
  await playground.button("Code").tap();
  await page.getByRole("menuitem", { name: "Show type" }).tap();
  await page.locator(".cm-tooltip").getByText("Bool").first().waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  await playground.close();
});

test("with no server, the list of problems says that nothing was checked", async () => {
  const playground = await site.open();
  await playground.editor.press("Control+Shift+M");
  await playground.page.getByRole("list", { name: "Problems" }).getByText("Not checked").waitFor();
  await playground.close();
});

test("the theme follows the system, until the switch chooses the other one", async () => {
  const playground = await site.open({ colorScheme: "dark" });
  const { page } = playground;
  const isDark = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)) < 128);
  assert.equal(await isDark(), true);
  await playground.button("Use the light theme").click();
  assert.equal(await isDark(), false);

  await page.route("**/main*.js", (route) => route.abort()); // The choice must hold before that script runs.
  await page.reload();
  assert.equal(await isDark(), false);
  await playground.close();
});

test("the splitter moves by keyboard, and the help lists the keys", async () => {
  const playground = await site.open();
  const { page } = playground;
  const area = async () => {
    const { width, height } = await page.locator("#source").boundingBox();
    return width * height;
  };
  const before = await area();
  await page.getByRole("separator", { name: "Size of the editor" }).press("ArrowLeft");
  await eventually(async () => assert.ok((await area()) < before));

  await playground.button("Help").click();
  assert.match(await page.getByRole("row", { name: "Rename" }).innerText(), /F2\s*Ctrl\+K N/);
  await playground.close();
});

test("a dialog or menu about a file closes when another project is opened", async () => {
  const playground = await site.open({ fragment: "#lesson=merges" });
  const { page } = playground;
  await playground.choose("Rename", "File");
  await page.getByRole("dialog").waitFor();
  await page.goto(`${site.url}#lesson=records`);
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await playground.button("File").click();
  await page.getByRole("menu").waitFor();
  await page.goBack();
  await page.getByRole("menu").waitFor({ state: "detached" });
  await playground.close();
});

test("opened as a file, the page says that it must be served", async () => {
  await site.start();
  const page = await site.browser.newPage();
  await page.goto(pathToFileURL(`${SITE}/index.html`).href);
  await page.getByText("must be served").waitFor();
  await page.close();
});
