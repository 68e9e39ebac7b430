// Makes the two archives of Python code, each only if what it is made from has changed.
import { createHash } from "node:crypto";
import { existsSync, globSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";

const ROOT = resolve(import.meta.dirname, "../..");
const SCRIPT = "playground/build/archives.py";
const WORK = "build/playground";
export const PACKAGES = join(ROOT, WORK, "packages");

/** Each archive has a new Python, since what one has done before can change the bytes that it writes. */
async function archivesModule() {
  const { loadPyodide } = await import("pyodide");
  const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONDONTWRITEBYTECODE: "1" } });
  pyodide.mountNodeFS("/project", ROOT);
  pyodide.runPython("import os; os.chdir('/project')");
  pyodide.runPython(readFileSync(join(ROOT, SCRIPT), "utf8"));
  return pyodide.globals;
}

async function archive(name, patterns, ...parameters) {
  const hash = createHash("sha256");
  for (const file of globSync([SCRIPT, "playground/node_modules/pyodide/package.json", ...patterns], {
    cwd: ROOT,
  }).sort())
    hash.update(file).update(readFileSync(join(ROOT, file)));
  const [digest, target] = [hash.digest("hex"), `${WORK}/${name}.zip`];
  const stamp = join(ROOT, `${target}.inputs`);
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== digest) {
    writeFileSync(stamp, "");
    (await archivesModule()).get(`write_${name}`)(...parameters, target);
    writeFileSync(join(ROOT, `${target}.gz`), gzipSync(readFileSync(join(ROOT, target)), { level: 9 }));
    writeFileSync(stamp, digest);
  }
  return readFileSync(join(ROOT, `${target}.gz`));
}

/** Returns the standard library with the packages of requirements.txt, and `fip_lsp`, as gzipped zip files. */
export async function pythonArchives() {
  mkdirSync(join(ROOT, WORK, "bytecode"), { recursive: true });
  const product = ["fip_lsp/**/*.py", "fip_lsp/std/*", "fip_lsp/parsing/tables.json"];
  return {
    packages: await archive(
      "packages",
      ["playground/requirements.txt", "playground/build/precompiled.py"],
      "/lib/python312.zip",
      `${WORK}/packages`,
    ),
    product: await archive("product", product, ".", `${WORK}/bytecode`),
  };
}
