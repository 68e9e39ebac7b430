// Builds the static site in the given folder. Each file that the page loads has a hash in its name.
import { createHash } from "node:crypto";
import { existsSync, globSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { build } from "esbuild";
import { lessonsAndExamples } from "./build/content.mjs";
import { licences } from "./build/licences.mjs";
import { patchCodeMirror } from "./build/patch.mjs";
import { pythonArchives } from "./build/python.mjs";

const [site] = process.argv.slice(2);
const present = site && existsSync(site) ? readdirSync(site) : [];
if (!site || (present.length > 0 && !present.some((name) => /^fip-\w+\.bin$/.test(name)))) {
  console.error("Give a folder for the site. It is replaced, so it must be new, empty, or an earlier build.");
  process.exit(2);
}
/** The contents of the site's files, by name. */
const files = new Map();
/** The sources of all the bundles. */
const inputs = [];

function hashOf(content) {
  return createHash("sha256").update(content).digest("hex").slice(0, 12);
}

/** Adds a file under a name with its hash. */
function add(plainName, content) {
  const { name, ext } = parse(plainName);
  const path = `${name}-${hashOf(content)}${ext}`;
  files.set(path, content);
  return { path, size: content.length };
}

/** Bundles with these `constants` for the names that the sources declare, and returns the files by name. */
async function bundle(options, constants = {}) {
  const { outputFiles, metafile } = await build({
    outdir: site,
    bundle: true,
    minify: true,
    target: "es2022",
    loader: { ".wasm": "file" },
    plugins: [lessonsAndExamples, patchCodeMirror],
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
    metafile: true,
    write: false,
    ...options,
  });
  inputs.push(...Object.keys(metafile.inputs));
  return new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
}

/** Adds what the workers run, and returns the name and the size of each file. */
async function addRuntime() {
  const { packages, product } = await pythonArchives();
  const onlyInNode = ["node:*", "ws", "fs", "path", "url", "crypto", "child_process"];
  const worker = await bundle({ entryPoints: ["src/worker/main.ts"], external: onlyInNode, logLevel: "error" });
  return {
    script: add("worker.js", worker.get("main.js")),
    wasm: add("pyodide.wasm", readFileSync("node_modules/pyodide/pyodide.asm.wasm")),
    // Some hosts would have the browser unpack a file that ends in .gz, and others would not.
    packages: add("packages.bin", packages),
    product: add("fip.bin", product),
  };
}

function library() {
  const folder = "../fip_lsp/std";
  const names = globSync("*.fip", { cwd: folder }).sort();
  return names.map((name) => ({ name, text: readFileSync(join(folder, name), "utf8") }));
}

/** Adds the page, with the scripts, styles and other files of src/ that it names. */
async function addPage(constants) {
  const bundled = new Map([
    ...(await bundle({ entryPoints: ["src/main.ts"], format: "esm", splitting: true }, constants)),
    ...(await bundle({ entryPoints: ["src/early.ts"] })),
  ]);
  const page = readFileSync("src/index.html", "utf8").replace(/(?<= (?:src|href)=")[\w.-]+(?=")/g, (name) => {
    const content = bundled.get(name) ?? (existsSync(`src/${name}`) && readFileSync(`src/${name}`));
    bundled.delete(name);
    return content ? add(name, content).path : name;
  });
  for (const [name, content] of bundled) files.set(name, content); // Chunks and assets, which esbuild has hashed.
  files.set("index.html", page);
}

/** Adds the service worker, which lists the files that are there by now. */
async function addServiceWorker() {
  const names = [...files.keys()].filter((name) => name !== "index.html").sort();
  const page = files.get("index.html");
  const integrityOf = (name) => `sha256-${createHash("sha256").update(files.get(name)).digest("base64")}`;
  const integrities = Object.fromEntries(names.map((name) => [name, integrityOf(name)]));
  const SITE = { page, integrities, version: hashOf(page + names) };
  const bundled = await bundle({ entryPoints: ["src/worker/service-worker.ts"] }, { SITE });
  files.set("service-worker.js", bundled.get("service-worker.js"));
}

await addPage({ RUNTIME_FILES: await addRuntime(), LIBRARY_FILES: library() });
await addServiceWorker();
files.set("licences.txt", licences(inputs));

rmSync(site, { recursive: true, force: true });
mkdirSync(site, { recursive: true });
for (const [name, content] of files) writeFileSync(join(site, name), content);
