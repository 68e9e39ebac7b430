// The built site, served from a sub-path on loopback, and its page in real Chromium.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, afterEach, before } from "node:test";
import { chromium } from "playwright-core";
import { findChromium, PATIENCE_MS, eventually as retry } from "../../editors/shared/testing.mjs";

export const SITE = process.env.SITE ?? join(import.meta.dirname, "../../dist/playground");
export const PHONE = { viewport: { width: 375, height: 720 }, hasTouch: true, isMobile: true };

const PATH = "/some/path/";
const PYTHON_FILE = /^pyodide-|\.bin$/;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css" };

/** Repeats `attempt` until it stops throwing. */
export const eventually = (attempt) => retry(attempt, 40);

/** Returns a site that is served for the tests of one file. Each of them fails if a page has had a fault. */
export function siteForTests(options) {
  const site = new Site(options);
  before(() => site.start());
  afterEach(() => assert.deepEqual(site.faults.splice(0), []));
  after(() => site.close());
  return site;
}

export class Site {
  /** Uncaught errors, and requests for anything outside the site. */
  faults = [];
  #started;

  /** While `hasPython` is false, its files are answered with 404. That saves seconds for each page. */
  constructor({ hasPython = true } = {}) {
    this.hasPython = hasPython;
  }

  start() {
    this.#started ??= this.#start();
    return this.#started;
  }

  async #start() {
    this.server = createServer((request, response) => this.#serve(request, response)).listen(0, "127.0.0.1");
    await once(this.server, "listening");
    this.url = `http://127.0.0.1:${this.server.address().port}${PATH}`;
    this.browser = await chromium.launch({ executablePath: findChromium() });
  }

  async #serve(request, response) {
    const { pathname } = new URL(request.url, this.url);
    const name = pathname.slice(PATH.length) || "index.html";
    const isServed = pathname.startsWith(PATH) && (this.hasPython || !PYTHON_FILE.test(name));
    const body = isServed && (await readFile(join(SITE, name)).catch(() => undefined));
    const type = name.endsWith(".wasm") ? "application/wasm" : (TYPES[extname(name)] ?? "application/octet-stream");
    response.writeHead(body ? 200 : 404, { "Content-Type": type }).end(body || "");
  }

  /** Makes a browser profile with nothing stored in it. The options are those of Playwright's `newContext`. */
  async newProfile(options = {}) {
    await this.start();
    const profile = await this.browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    profile.setDefaultTimeout(PATIENCE_MS);
    profile.on("weberror", (event) => this.faults.push(`uncaught: ${event.error().stack}`));
    profile.on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(this.url) && !/^(data|blob|about):/.test(url)) this.faults.push(`requested: ${url}`);
    });
    return profile;
  }

  /** Opens the page, with `fragment` after its address, in `profile` or in a new one that has the other options. */
  async open({ fragment = "", profile, ...options } = {}) {
    const page = await (profile ?? (await this.newProfile(options))).newPage();
    await page.goto(this.url + fragment);
    const playground = new Playground(page);
    await playground.editor.waitFor();
    return playground;
  }

  async close() {
    await this.browser?.close();
    this.server?.closeAllConnections();
    this.server?.close();
  }
}

/** One browser tab. `page` is Playwright's. */
export class Playground {
  constructor(page) {
    this.page = page;
    this.editor = page.locator("#editor .cm-content");
    this.notices = page.locator("#notices .notice");
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name) {
    return this.page.locator("#toolbar").getByRole("tab", { name });
  }

  /** Picks an item from the menu that is open, or that a click on the button `opener` opens. */
  async choose(item, opener) {
    if (opener) await this.button(opener).click();
    await this.page.getByRole("menuitem", { name: item }).first().click();
  }

  /** Types a name into the dialog that asks for one, and submits it. */
  async giveName(name) {
    const field = this.page.getByRole("dialog").getByLabel("Name", { exact: true });
    await field.fill(name);
    await field.press("Enter");
  }

  /** Adds a file, and shows it. */
  async addFile(name, text) {
    await this.button("New file").click();
    await this.giveName(name);
    await this.page.getByRole("tabpanel", { name }).waitFor();
    await this.setText(text);
  }

  /** Returns the lenses whose titles match. */
  lens(title) {
    return this.page.locator("#editor").getByRole("button", { name: title, exact: true });
  }

  /** Waits until the server has checked the text that is shown. */
  checked() {
    return this.page.locator('#status[data-state="checked"]').waitFor({ state: "attached" });
  }

  /** Returns the whole text of the file that is shown. Only its visible lines are in the page. */
  text() {
    return this.editor.evaluate((content) => content.cmTile.root.view.state.doc.toString());
  }

  /** Replaces the text, as a paste would. The cursor goes to `$0` if there is one, and otherwise to the end. */
  async setText(marked) {
    const text = marked.replace("$0", "");
    const anchor = marked.includes("$0") ? marked.indexOf("$0") : text.length;
    await this.editor.evaluate(
      (content, [insert, anchor]) => {
        const { view } = content.cmTile.root;
        const changes = { from: 0, to: view.state.doc.length, insert };
        view.dispatch({ changes, selection: { anchor }, scrollIntoView: true, userEvent: "input.paste" });
        view.focus();
      },
      [text, anchor],
    );
  }

  /** Closes the tab, with its profile. */
  close() {
    return this.page.context().close();
  }
}
