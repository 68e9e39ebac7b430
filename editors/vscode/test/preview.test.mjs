// The preview's page, in Chromium alone.
import assert from "node:assert/strict";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { previewPage } from "../../shared/preview.ts";
import { eventually, findChromium } from "../../shared/testing.mjs";

test("an animation changes a shape, but not the address of a link", async (context) => {
  const browser = await chromium.launch({ executablePath: findChromium() });
  context.after(() => browser.close());
  const names = ["=href", "='href'", ' = "xlink:href"', "='&#104;ref'", "='hre&#102;'", "='x:href'"];
  const links = names.flatMap((name) => [
    `<a href='#'><set attributeName${name} to='about:blank'/></a>`,
    `<a><animate ATTRIBUTENAME${name} values='about:blank' dur='999s'/></a>`,
  ]);
  const shape = "<circle r='1'><set attributeName='r' to='9'/></circle>";
  const page = await browser.newPage();
  await page.setContent(previewPage(`<svg xmlns:xlink='http://www.w3.org/1999/xlink'>${links.join("")}${shape}</svg>`));
  const frame = page.frameLocator("iframe");
  await eventually(async () => assert.equal(await frame.locator("circle").evaluate(({ r }) => r.animVal.value), 9));
  const changed = await frame.locator("a").evaluateAll((all) => all.map(({ href }) => href.animVal !== href.baseVal));
  assert.deepEqual(changed, Array(links.length).fill(false));
});
