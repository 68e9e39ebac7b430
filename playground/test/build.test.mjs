// What the built site holds.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { loadPyodide } from "pyodide";
import { SITE } from "./page.mjs";
import { ROOT } from "./python.mjs";

/** Imports of modules that the build leaves out, in code that the playground never reaches. */
const NEVER_REACHED = [
  "attr imports importlib.metadata", // For its __version__.
  "fip_lsp imports fip_lsp._api",
  "fip_lsp.parsing.tables imports fip_lsp.parsing.table_generator", // In a checkout.
  "heapq imports doctest", // When run as a program, as are pickle and random.
  "pickle imports doctest",
  "platform imports plistlib", // On macOS.
  "random imports statistics",
  "zipfile imports py_compile", // For PyZipFile.
];

test("the site is at most 8 MB gzipped", () => {
  const sizes = readdirSync(SITE).map((name) => gzipSync(readFileSync(join(SITE, name))).length);
  assert.ok(sizes.reduce((sum, size) => sum + size) <= 8e6);
});

test("the build refuses to replace a folder that holds something else", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "fip-site-"));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "service-worker.js"), "");
  const { status } = spawnSync(process.execPath, ["build.mjs", folder], { cwd: join(ROOT, "playground") });
  assert.deepEqual([status, readdirSync(folder)], [2, ["service-worker.js"]]);
});

test("no module is left out that the product may import", async () => {
  const pyodide = await loadPyodide({ stdLibURL: join(ROOT, "build/playground/packages.zip") });
  const bytes = (path) => new Uint8Array(readFileSync(join(ROOT, path)));
  pyodide.unpackArchive(bytes("build/playground/product.zip"), "zip", { extractDir: "/fip" });
  pyodide.FS.writeFile("/whole.zip", bytes("playground/node_modules/pyodide/python_stdlib.zip"));
  pyodide.runPython("import sys; sys.path.append('/fip')");
  pyodide.runPython(readFileSync(join(import.meta.dirname, "missing_modules.py"), "utf8"));
  assert.deepEqual(JSON.parse(pyodide.runPython("missing_modules('/whole.zip')")), NEVER_REACHED);
  // Python's own C code imports these.
  pyodide.runPython("import _pylong, _strptime, encodings.utf_16_le, encodings.unicode_escape, encodings.idna");
});

test("each package that is shipped is pinned, and has its licence", () => {
  const read = (path) => readFileSync(join(ROOT, path), "utf8");
  const { dependencies, overrides } = JSON.parse(read("playground/package.json"));
  const { pyodide: _, ...bundled } = { ...dependencies, ...overrides };
  const wheels = read("playground/requirements.txt").match(/^\S+==\S+$/gm);
  const pinned = [...Object.entries(bundled), ...wheels.map((each) => each.split("=="))].map((each) => each.join(" "));
  const titles = readFileSync(join(SITE, "licences.txt"), "utf8").match(/(?<=^-{80}\n\n).+/gm);
  assert.deepEqual(titles.filter((title) => /^\S+ [\d.]+$/.test(title)).sort(), pinned.sort());
  for (const name of ["Pyodide", "Python"]) assert.ok(titles.some((title) => title.startsWith(name)));
});
