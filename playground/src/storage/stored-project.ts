/** Reads the JSON that links and saved work have in common. docs/playground.md specifies it. */
import { type Project, problemWithName, type SourceFile } from "../project";

/** Something can't be opened or shared. The message tells the user why. */
export class Refusal extends Error {}

/** Returns the fields of the JSON object in `text`. It has none if it is anything else. */
export function parseFields(text: string): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(text));
  } catch {
    return {};
  }
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" ? { ...value } : {};
}

/** Returns the project in these fields, or a sentence on what is wrong with them. */
export function projectFrom({ files, active }: Record<string, unknown>): Project | string {
  if (!Array.isArray(files) || files.length === 0) return "It holds no files.";
  const read: SourceFile[] = [];
  const names: string[] = [];
  for (const file of files) {
    const { name, text } = fieldsOf(file);
    if (typeof name !== "string" || typeof text !== "string") return "A file lacks its name or its text.";
    const problem = problemWithName(name, names);
    if (problem) return problem;
    read.push({ name, text });
    names.push(name);
  }
  return { files: read, active: names.find((name) => name === active) ?? (names[0] as string) };
}
