/** What the user works on, and how its files are named to the server. */

export interface SourceFile {
  /** A relative path with its extension, such as `main.fip` or `passes/print.fip`. */
  name: string;
  text: string;
}

/** The files in the tabs, in their order, and the name of the one that is shown. */
export interface Project {
  files: SourceFile[];
  active: string;
}

export const ROOT_URI = "file:///work";

export function uriOf(name: string): string {
  return `${ROOT_URI}/${name.split("/").map(encodeURIComponent).join("/")}`;
}

// Links and saved work hold projects, so a later release may loosen these rules, but never tighten them.
export const MAX_FILES = 100;
const MAX_NAME_LENGTH = 120;
const NAME = /^([\p{L}\p{N}_][\p{L}\p{M}\p{N}_'-]*\/)*[\p{L}\p{N}_][\p{L}\p{M}\p{N}_'. -]*\.(fip|cp|lib)$/u;

/** Says in a sentence why a file can't have this name beside the `others`, if it can't. */
export function problemWithName(name: string, others: readonly string[]): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return `A file's name may have at most ${MAX_NAME_LENGTH} characters.`;
  if (!NAME.test(name)) {
    return `“${name}” is not a file's name. Use letters and digits, and end with .fip, .cp or .lib.`;
  }
  if (others.includes(name)) return `Two files can't both be called “${name}”.`;
  if (others.length >= MAX_FILES) return `A project may have at most ${MAX_FILES} files.`;
  return undefined;
}

export function haveSameFiles({ files }: Project, { files: others }: Project): boolean {
  return (
    files.length === others.length &&
    files.every(({ name, text }, index) => name === others[index]?.name && text === others[index].text)
  );
}
