// The licences of all that the site holds.
import { globSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { joinNotices, notice, npmNotices } from "../../editors/shared/notices.mjs";
import { PACKAGES } from "./python.mjs";

/** `inputs` are the sources of the bundles. Pyodide's package has no licence files, so licences/ has them. */
export function licences(inputs) {
  const wheels = globSync("*.dist-info", { cwd: PACKAGES }).sort();
  return joinNotices([
    notice("fip-lsp", ".."),
    ...npmNotices(inputs.filter((input) => !input.includes("node_modules/pyodide/"))),
    ...wheels.map((name) => notice(basename(name, ".dist-info").replace("-", " "), join(PACKAGES, name, "licenses"))),
    ...globSync("licences/*.txt")
      .sort()
      .map((file) => readFileSync(file, "utf8").trim()),
  ]);
}
