/** The library's files, which the page has without waiting for the server. */
import type { SourceFile } from "../project";

declare const LIBRARY_FILES: SourceFile[]; // From the build.

/** The library's folder, as the server names it. */
export const LIBRARY_URI = "file:///fip/fip_lsp/std";

export async function loadLibrary(): Promise<SourceFile[]> {
  return LIBRARY_FILES;
}
