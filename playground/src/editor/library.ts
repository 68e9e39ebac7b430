/** Opens the library's modules in read-only tabs. */
import { notify } from "../page/notices";
import type { SourceFile } from "../project";
import { LIBRARY_URI, loadLibrary } from "../server/library";
import type { Files, OpenFile } from "./files";

export interface LibraryFile extends SourceFile {
  uri: string;
}

/** Gives the library's modules, or tells the user that they can't be fetched and gives none. */
export async function libraryFiles(): Promise<LibraryFile[]> {
  try {
    return (await loadLibrary()).map((file) => ({ ...file, uri: `${LIBRARY_URI}/${file.name}` }));
  } catch {
    notify("The library could not be loaded. Check your connection, and try again.");
    return [];
  }
}

/** Gives a module's tab, which is added if need be. */
export async function openFromLibrary(files: Files, uri: string): Promise<OpenFile | undefined> {
  const source = (await libraryFiles()).find((file) => file.uri === uri);
  return source && (files.find(uri) ?? files.addFromLibrary(source, uri));
}
