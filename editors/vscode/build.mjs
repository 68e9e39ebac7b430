// Lays the extension out in the given folder, beside the server that the Makefile has installed there.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const ASSETS = [
  "package.json",
  "README.md",
  "language-configuration.json",
  "markdown.tmLanguage.json",
  "result.tmLanguage.json",
  "snippets.json",
  "../../syntax/fip.tmLanguage.json",
  "../../LICENSE",
];
const stage = process.argv[2];

function notice(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file`);
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), "utf8").trim()}\n`;
}

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: join(stage, "extension.js"),
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
const packages = Object.keys(metafile.inputs).flatMap(
  (input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
);
const notices = [...new Set(packages)].sort().map(notice);
writeFileSync(join(stage, "THIRD-PARTY.txt"), notices.join(`\n${"-".repeat(80)}\n\n`));
writeFileSync(join(stage, ".vscodeignore"), "server/bin/**\nserver/*.dist-info/direct_url.json\n");
for (const asset of ASSETS) copyFileSync(asset, join(stage, basename(asset)));
