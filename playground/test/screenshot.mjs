// Retakes the README's picture of the built site: node playground/test/screenshot.mjs
import { join } from "node:path";
import { Site } from "./page.mjs";

const site = new Site();
try {
  const p = await site.open({ fragment: "#solution=nested-composition", viewport: { width: 1180, height: 680 } });
  await p.checked();
  await p.setText((await p.text()).replace("new distance", "$0$&"));
  await p.page.getByRole("tab", { name: "Composition" }).click();
  await p.page.locator('#pane[data-state="answered"] table').waitFor();
  await p.editor.hover();
  await p.page.mouse.wheel(0, 1000);
  await p.page.mouse.move(0, 0);
  await p.lens("= 15").waitFor();
  await p.page.locator("#toolbar button:disabled", { hasText: "Stop" }).waitFor();
  await p.page.screenshot({ path: join(import.meta.dirname, "../../docs/playground.png") });
} finally {
  await site.close();
}
