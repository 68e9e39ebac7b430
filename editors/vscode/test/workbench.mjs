// Real VS Code (code-server, shown in Chromium) with the built package installed, and no `fip` on its PATH.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { chromium } from "playwright-core";
import { eventually, findChromium, PATIENCE_MS } from "../../shared/testing.mjs";

// VS Code drops a key that comes before it is ready for it.
export { eventually };

/** The interpreter under the virtual environment, which has none of the server's packages. */
export const PYTHON = realpathSync(process.env.PYTHON);
const FAILURES = join(import.meta.dirname, "../../../build/vscode-failures");

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.colorTheme": "Default Dark Modern",
  "chat.disableAIFeatures": true,
  "git.enabled": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.autoSurround": "never",
  "editor.autoIndent": "none",
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.wordBasedSuggestions": "off",
  "extensions.autoCheckUpdates": false,
  "security.workspace.trust.startupPrompt": "never",
};

export class Workbench {
  root = realpathSync(mkdtempSync(join(tmpdir(), "fip-")));

  constructor() {
    mkdirSync(this.path("bin"));
  }

  path(name) {
    return join(this.root, name);
  }

  write(name, content, options) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), typeof content === "string" ? content : JSON.stringify(content), options);
  }

  installPython() {
    symlinkSync(PYTHON, this.path("bin/python3"));
  }

  /** Opens `file` in a window on `project`, a folder or a .code-workspace file. */
  async start(project, file, { trusted = true, settings = {}, browser = {} } = {}) {
    const address = await this.#serve(trusted, settings);
    this.browser = await chromium.launch({
      executablePath: findChromium(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1280, height: 800 }, locale: "en-US", ...browser });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const query = new URLSearchParams({
      [project.endsWith(".code-workspace") ? "workspace" : "folder"]: this.path(project),
      payload: JSON.stringify([["openFile", `vscode-remote://${new URL(address).host}${this.path(file)}`]]),
    });
    await this.page.goto(`${address}?${query}`);
    await this.editor.locator(".view-line").first().waitFor();
  }

  async #serve(trusted, settings) {
    this.write("data/User/settings.json", { ...QUIET, ...settings });
    this.write("config.yaml", "auth: none\n");
    // VSCODE_CLI keeps a login shell from replacing the PATH.
    const env = { HOME: this.root, PATH: this.path("bin"), VSCODE_CLI: "1", EXTENSIONS_GALLERY: "{}" };
    const args = [
      join(process.env.CODE_SERVER, "out/node/entry.js"),
      ...["--user-data-dir", this.path("data"), "--extensions-dir", this.path("extensions")],
      ...["--config", this.path("config.yaml")],
    ];
    execFileSync(process.execPath, [...args, "--install-extension", process.env.VSIX], { env });
    args.push("--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy");
    if (trusted) args.push("--disable-workspace-trust");
    this.server = spawn(process.execPath, args, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [this.server.stdout, this.server.stderr]) stream.on("data", (data) => (output += data));
    return eventually(() => {
      const address = output.match(/listening on (http:\S+)/)?.[1];
      if (!address) throw new Error(`code-server did not start:\n${output}`);
      return address;
    });
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
      this.server.stdout.destroy();
      this.server.stderr.destroy();
    }
    rmSync(this.root, { recursive: true, force: true, maxRetries: 10 });
  }

  /** A test body that leaves a screenshot and VS Code's logs if it fails. */
  watched(body) {
    return async (context) => {
      try {
        await body(context);
      } catch (error) {
        await this.page?.screenshot({ path: join(FAILURES, `${context.name.replace(/\W+/g, "-")}.png`) });
        if (this.page) cpSync(this.path("data/logs"), join(FAILURES, "logs"), { recursive: true });
        throw error;
      }
    };
  }

  group(index) {
    return this.page.locator(".editor-group-container").nth(index);
  }

  get editor() {
    return this.group(0).locator(".editor-instance > .monaco-editor");
  }

  get errors() {
    return this.editor.locator(".squiggly-error");
  }

  lens(text) {
    return this.editor.locator(".codelens-decoration a", { hasText: text }).filter({ visible: true }).first();
  }

  notification(text) {
    return this.page.locator(".notification-toast", { hasText: text }).first();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async focus() {
    await this.press("Escape");
    await this.editor.click({ position: { x: 300, y: 500 } });
  }

  /** Replaces the text of the source editor, and puts the cursor at `$0`, or else at the end. */
  async setText(marked) {
    await this.focus();
    await this.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(marked.replace("$0", ""));
    await this.press(...Array(marked.split("$0")[1]?.length ?? 0).fill("ArrowLeft"));
  }

  /** Picks the entry that has `label` from the list that Quick Open shows for `query`. */
  async #pick(query, label) {
    await eventually(async () => {
      await this.press("Escape", "F1");
      const timeout = 10_000;
      await this.page.locator(".quick-input-box input").fill(query, { timeout });
      await this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click({ timeout });
    });
  }

  command(title) {
    return this.#pick(`>${title}`, title);
  }

  async open(name) {
    await this.focus();
    const base = name.split("/").at(-1);
    await this.#pick(this.path(name), base);
    await this.group(0).locator(".tab.active", { hasText: base }).waitFor();
  }

  /** Presses `keys` until `locator` shows. */
  async summon(locator, ...keys) {
    await eventually(async () => {
      await this.press("Escape", ...keys);
      await locator.first().waitFor({ timeout: 10_000 });
    });
  }
}
