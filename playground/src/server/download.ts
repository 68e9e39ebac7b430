/** Downloads what the workers run, once. After that, starting a worker needs no network. */
import type { Runtime } from "../worker/messages";

interface StaticFile {
  path: string;
  size: number;
}

declare const RUNTIME_FILES: Record<"script" | "wasm" | "packages" | "product", StaticFile>; // From the build.

export interface Downloaded {
  /** The URL of a blob with the workers' script. */
  script: string;
  runtime: Runtime;
}

export const DOWNLOAD_SIZE = Object.values(RUNTIME_FILES).reduce((sum, file) => sum + file.size, 0);
const PATIENCE = 30_000; // Milliseconds without a byte of any file, after which the download has failed.

/** After a failure, the browser's cache may hold a wrong answer. */
let cache: RequestCache = "default";

/** Returns the files, or throws an error whose message is for the user. `onProgress` gets the bytes so far. */
export async function download(onProgress: (bytes: number) => void): Promise<Downloaded> {
  const abort = new AbortController();
  const giveUp = () => abort.abort();
  let timer = setTimeout(giveUp, PATIENCE);
  let received = 0;
  const get = (file: StaticFile) =>
    fetchFile(file, abort.signal, (bytes) => {
      clearTimeout(timer);
      timer = setTimeout(giveUp, PATIENCE);
      received += bytes;
      onProgress(received);
    });
  try {
    const [script, wasm, packages, product] = await Promise.all([
      get(RUNTIME_FILES.script),
      get(RUNTIME_FILES.wasm).then(async (blob) => WebAssembly.compile(await blob.arrayBuffer())),
      get(RUNTIME_FILES.packages).then(gunzip),
      get(RUNTIME_FILES.product).then(gunzip),
    ]);
    const typed = new Blob([script], { type: "text/javascript" });
    return { script: URL.createObjectURL(typed), runtime: { wasm, packages, product } };
  } finally {
    cache = "reload";
    clearTimeout(timer);
    abort.abort();
  }
}

function gunzip(blob: Blob): Promise<Blob> {
  return new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
}

async function fetchFile({ path, size }: StaticFile, signal: AbortSignal, onBytes: (count: number) => void) {
  const failure = (why: string) => new Error(`${path} could not be downloaded: ${why}`);
  const broken = () => {
    throw failure("the connection failed. Check it, and try again.");
  };
  const response = await fetch(new URL(path, document.baseURI), { signal, cache }).catch(broken);
  if (response.status === 404) throw failure("it is gone. There may be a newer playground, so reload the page.");
  if (!response.ok || !response.body) throw failure(`the site answered with status ${response.status}.`);
  const reader = response.body.getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for (;;) {
    const { value } = await reader.read().catch(broken);
    if (!value) break;
    pieces.push(value);
    if (!signal.aborted) onBytes(value.length);
  }
  const blob = new Blob(pieces);
  if (blob.size !== size) throw failure("the site sent something else in its place. Reload the page.");
  return blob;
}
