// Lays the extension out in the given folder, beside the server that make.py has installed there.
import { copyFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { joinNotices, npmNotices } from "../shared/notices.mjs";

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
writeFileSync(join(stage, "THIRD-PARTY.txt"), joinNotices(npmNotices(Object.keys(metafile.inputs))));
writeFileSync(join(stage, ".vscodeignore"), "server/bin/**\nserver/*.dist-info/direct_url.json\n");
for (const asset of ASSETS) copyFileSync(asset, join(stage, basename(asset)));
