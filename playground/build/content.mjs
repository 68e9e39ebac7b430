// Turns the lessons and the examples into the module "fip:content", which src/tour/content.d.ts describes.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { marked } from "marked";

const LESSONS = join(import.meta.dirname, "../lessons");
const EXAMPLES = join(import.meta.dirname, "../../examples");
const MAIN = "main.fip";

/** The plugin for esbuild. */
export const lessonsAndExamples = {
  name: "content",
  setup(build) {
    build.onResolve({ filter: /^fip:content$/ }, ({ path }) => ({ path, namespace: "content" }));
    build.onLoad({ filter: /.*/, namespace: "content" }, () => ({
      contents: JSON.stringify({ lessons: readLessons(), examples: readExamples() }),
      loader: "json",
    }));
  },
};

/** Reads the lessons, in the order of the numbers that their folders' names start with. */
export function readLessons() {
  const folders = readdirSync(LESSONS, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const names = folders.map(({ name }) => name).sort();
  const lessons = names.map(readLesson);
  if (new Set(lessons.map(({ id }) => id)).size < lessons.length) throw new Error("Two lessons have one name.");
  return lessons;
}

function readLesson(name) {
  const folder = join(LESSONS, name);
  const id = /^\d\d-([a-z0-9-]+)$/.exec(name)?.[1];
  if (!id) throw new Error(`${folder} must have a name like 07-some-topic.`);
  const [heading, ...body] = marked.lexer(readText(join(folder, "lesson.md")));
  if (heading?.type !== "heading") throw new Error(`${folder}: lesson.md must start with its title, as a heading.`);
  // The page has a heading of its own, above the lesson's.
  for (const token of body) if (token.type === "heading") token.depth += 1;
  const start = projectOf(readFiles(join(folder, "start")), MAIN);
  const changed = readFiles(join(folder, "solution"));
  const solved = new Map([...start.files, ...changed].map((file) => [file.name, file]));
  const solution = { files: [...solved.values()], active: changed[0].name };
  return { id, title: heading.text, html: marked.parser(body), start, solution };
}

/** Reads the examples. Each is a file or a folder, and the comment that its first file starts with describes it. */
export function readExamples() {
  const projects = readdirSync(EXAMPLES, { withFileTypes: true }).flatMap((entry) => {
    const { name } = entry;
    const path = join(EXAMPLES, name);
    const files = entry.isDirectory() ? readFiles(path) : name.endsWith(".fip") ? [{ name, text: readText(path) }] : [];
    return files.length ? [[basename(name, ".fip"), projectOf(files, entryOf(files))]] : [];
  });
  return projects
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, project]) => ({
      id: name.replaceAll("_", "-"),
      title: name[0].toUpperCase() + name.slice(1).replaceAll("_", " "),
      summary: /^-- (.*?\.)(?= |$)/m.exec(project.files[0].text)?.[1] ?? "",
      project,
    }));
}

/** Returns the name of the file to show first: main.fip, or else the first that has a value. */
function entryOf(files) {
  return (files.find(({ name }) => name === MAIN) ?? files.find(({ text }) => text.includes("-->")) ?? files[0]).name;
}

function projectOf(files, active) {
  const first = files.find(({ name }) => name === active);
  if (!first) throw new Error(`There is no ${active} beside ${files.map(({ name }) => name).join(", ")}.`);
  return { files: [first, ...files.filter((file) => file !== first)], active };
}

function readFiles(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(".fip"))
    .map((path) => ({ name: path.replaceAll(sep, "/"), text: readText(join(folder, path)) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Reads a file with the same line ends on any system. */
function readText(path) {
  return readFileSync(path, "utf8").replaceAll("\r\n", "\n");
}
