// Retakes the README's picture of the built site: node playground/test/screenshot.mjs
// It needs pngquant, to make the file small.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Site } from "./page.mjs";

const site = new Site();
try {
  const p = await site.open({ fragment: "#solution=nested-composition", viewport: { width: 1400, height: 772 } });
  await p.checked();
  await p.setText((await p.text()).replace("new distance", "$0$&"));
  await p.page.getByRole("tab", { name: "Composition" }).click();
  await p.page.locator('#pane[data-state="answered"] table').waitFor();
  await p.page.mouse.move(1300, 200);
  await p.page.mouse.wheel(0, 1000);
  await p.page.mouse.move(0, 0);
  await p.lens("= 15").waitFor();
  await p.page.locator("#toolbar button:disabled", { hasText: "Stop" }).waitFor();
  const picture = join(import.meta.dirname, "../../docs/playground.png");
  writeFileSync(picture, execFileSync("pngquant", ["--nofs", "128", "-"], { input: await p.page.screenshot() }));
} finally {
  await site.close();
}
