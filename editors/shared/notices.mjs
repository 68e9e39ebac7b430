// The licences of the packages that a bundle holds.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Returns `title`, followed by the licence files in a folder. */
export function notice(title, folder) {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${title} has no licence file`);
  return [title, ...files.sort().map((file) => readFileSync(join(folder, file), "utf8").trim())].join("\n\n");
}

/** Returns a notice for each npm package that has one of these files. */
export function npmNotices(files) {
  const folders = files.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return notice(`${name} ${version}`, folder);
  });
}

export function joinNotices(notices) {
  return `${notices.join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
