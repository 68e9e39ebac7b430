/** The library's modules, which the page has without waiting for the server, and their read-only tabs. */
import type { SourceFile } from "../project";
import type { Files, OpenFile } from "./files";

declare const LIBRARY_FILES: SourceFile[]; // From the build.

/** The library's folder, as the server names it. */
const LIBRARY_URI = "file:///fip/fip_lsp/std";

/** The library's modules, each named as an `open` names it. */
export const LIBRARY = LIBRARY_FILES.map(({ name, text }) => ({
  name: `std/${name}`,
  text,
  uri: `${LIBRARY_URI}/${name}`,
}));

/** Gives a module's tab, which is added if need be. */
export function openFromLibrary(files: Files, uri: string): OpenFile | undefined {
  const source = LIBRARY.find((file) => file.uri === uri);
  return source && (files.find(uri) ?? files.addFromLibrary(source, uri));
}
