// The site on a plain file server: failed downloads, visits offline, new versions, and two copies in one origin.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { eventually, SITE, siteForTests } from "./page.mjs";
import { PYTHON } from "./python.mjs";

const site = siteForTests();
const root = mkdtempSync(join(tmpdir(), "fip-site-"));
const named = (pattern) => readdirSync(SITE).find((name) => pattern.test(name));
let server;

before(serve);
after(() => {
  server?.kill();
  rmSync(root, { recursive: true });
});

/** Has the site's pages come from `python -m http.server`. */
async function serve() {
  await site.start();
  const options = { cwd: root, stdio: ["ignore", "pipe", "ignore"] };
  server = spawn(PYTHON, ["-u", "-m", "http.server", "--bind", "127.0.0.1", "0"], options);
  site.url = String(await once(server.stdout, "data")).match(/http:\S+\//)[0];
}

/** Copies the site as if it were published long ago, so that a browser would reuse its files without asking. */
function publish(folder) {
  cpSync(SITE, join(root, folder), { recursive: true });
  for (const name of readdirSync(SITE)) utimesSync(join(root, folder, name), 0, 0);
}

/** Turns a copy into a later version, whose script has another name. */
function update(folder) {
  const script = named(/^main-.*\.js$/);
  renameSync(join(root, folder, script), join(root, folder, "main-later.js"));
  for (const name of ["index.html", "service-worker.js"]) {
    const text = readFileSync(join(SITE, name), "utf8").replaceAll(script, "main-later.js");
    writeFileSync(join(root, folder, name), text.replace(/version:"\w+"/, 'version:"later"'));
  }
}

async function evaluates(playground) {
  await playground.setText("open std/math;\nabs (0 - 42)");
  await playground.lens("= 42").waitFor();
}

const cacheNames = ({ page }) => page.evaluate(() => caches.keys());
const isLater = ({ page }) => page.evaluate(() => document.querySelector('script[src="main-later.js"]') !== null);

test("a failed download says so and can be tried again, and no service worker is needed", async () => {
  publish("broken");
  const wasm = join(root, "broken", named(/^pyodide-/));
  renameSync(wasm, `${wasm}.away`);
  const profile = await site.newProfile();
  await profile.addInitScript(() => delete Navigator.prototype.serviceWorker);
  const playground = await site.open({ profile, fragment: "broken/" });
  const status = playground.page.locator("#status");
  await status.getByText(/pyodide-.* could not be downloaded: it is gone/).waitFor();

  writeFileSync(wasm, "<h1>Sign in to this network</h1>");
  await playground.button("Try again").click();
  await status.getByText("the site sent something else in its place").waitFor();

  renameSync(`${wasm}.away`, wasm);
  await playground.button("Try again").click();
  await evaluates(playground);
  await playground.close();
});

test("the offline copy is restored if it is cleared, and goes when another site takes the folder", async () => {
  publish("reused");
  const playground = await site.open({ fragment: "reused/" });
  const { page } = playground;
  const kept = () =>
    page.evaluate(async () => {
      const [name] = await caches.keys();
      return name ? (await (await caches.open(name)).keys()).length : 0;
    });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const whole = await kept();
  await page.evaluate(async () => caches.delete((await caches.keys())[0]));
  await page.reload();
  await eventually(async () => assert.equal(await kept(), whole));

  await page.goto("about:blank");
  rmSync(join(root, "reused"), { recursive: true });
  mkdirSync(join(root, "reused"));
  writeFileSync(join(root, "reused/index.html"), "<title>Another site</title>");
  await page.goto(`${site.url}reused/`);
  assert.equal(await page.title(), "Another site");
  const traces = async () => [...(await navigator.serviceWorker.getRegistrations()), ...(await caches.keys())].length;
  await eventually(async () => assert.equal(await page.evaluate(traces), 0));
  await playground.close();
});

test("a new version replaces the old one, leaves another folder's alone, and works offline", async () => {
  const profile = await site.newProfile();
  /** Visits a folder until the service worker of its latest version has taken over. */
  async function visit(folder, isDone) {
    const playground = await site.open({ profile, fragment: `${folder}/` });
    await playground.page.evaluate(() => navigator.serviceWorker.ready);
    await eventually(async () => assert.ok(isDone(await cacheNames(playground))));
    const wasLater = await isLater(playground);
    await playground.page.close();
    return wasLater;
  }
  publish("one");
  publish("one/two");
  assert.equal(await visit("one", (names) => names.length === 1), false);
  assert.equal(await visit("one/two", (names) => names.length === 2), false);
  update("one");
  assert.equal(await visit("one", (names) => names.length === 2 && names.some((each) => each.endsWith("later"))), true);

  server.kill();
  await once(server, "exit");
  const blank = await profile.newPage();
  await (await profile.newCDPSession(blank)).send("Network.clearBrowserCache");
  const other = await site.open({ profile, fragment: "one/two/index.html?from=bookmark" });
  assert.equal(await isLater(other), false);
  await other.page.close();
  const playground = await site.open({ profile, fragment: "one/" });
  assert.equal(await isLater(playground), true);
  await evaluates(playground);
  await playground.close();
});
