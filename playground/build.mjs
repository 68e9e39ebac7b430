// Builds the static site in the given folder.
import { build } from "esbuild";

await build({
  entryPoints: ["src/main.ts", "src/index.html"],
  outdir: process.argv[2],
  loader: { ".html": "copy" },
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
});
