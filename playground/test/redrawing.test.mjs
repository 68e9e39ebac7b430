// A key costs the page only the work for its own line.
import assert from "node:assert/strict";
import { test } from "node:test";
import { siteForTests } from "./page.mjs";

const site = siteForTests();

test("typing and deleting leave the later lines as they are", async () => {
  const playground = await site.open();
  const { page, editor } = playground;
  const later = Array.from({ length: 8 }, (_, index) => `add${index} (a : Int) (b : Int) : Int = a + b;`);
  await playground.setText(["-- a comment$0", ...later].join("\n"));
  await editor.locator(".cm-line:last-child [class^=code-] > [class^=code-]").first().waitFor(); // Both kinds of colour.
  await editor.evaluate((content) => {
    window.changes = 0;
    const observer = new MutationObserver((records) => {
      window.changes += records.length;
    });
    for (const line of [...content.children].slice(1)) observer.observe(line, { subtree: true, childList: true });
  });
  await page.keyboard.press("s");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Backspace");
  await editor.getByText(/-- a commen$/).waitFor();
  assert.equal(await page.evaluate(() => window.changes), 0);
});
