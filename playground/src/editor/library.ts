/** Opens the library's modules in read-only tabs. */
import type { SourceFile } from "../project";
import { LIBRARY_URI, loadLibrary } from "../server/library";
import type { Files, OpenFile } from "./files";

/** Gives the library's modules, each named as an `open` names it. */
export async function libraryFiles(): Promise<(SourceFile & { uri: string })[]> {
  return (await loadLibrary()).map(({ name, text }) => ({ name: `std/${name}`, text, uri: `${LIBRARY_URI}/${name}` }));
}

/** Gives a module's tab, which is added if need be. */
export async function openFromLibrary(files: Files, uri: string): Promise<OpenFile | undefined> {
  const source = (await libraryFiles()).find((file) => file.uri === uri);
  return source && (files.find(uri) ?? files.addFromLibrary(source, uri));
}
