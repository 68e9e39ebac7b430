/** What the user works on, and how its files are named to the server. */

export interface SourceFile {
  /** A file name with its extension, and no folder. */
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
  return `${ROOT_URI}/${encodeURIComponent(name)}`;
}
