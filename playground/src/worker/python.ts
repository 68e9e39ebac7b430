/** Starts Pyodide from what the page has downloaded. It leans on the internals of the pinned version. */
import "pyodide/pyodide.asm.js";
import { unzipSync } from "fflate";
import { loadPyodide, type PyodideInterface, version } from "pyodide";
import { MAX_MEMORY, type Runtime } from "./messages";

const PRODUCT_FOLDER = "/fip";
const PAGE = 2 ** 16; // Bytes in a page of WebAssembly's memory.
const INITIAL_MEMORY = 20 * 2 ** 20;
/** How deeply Python's C code may recurse, in its own units. Chromium's stack overflows at about 1,050. */
const C_RECURSION_LIMIT = 800;
/** The offset of `c_recursion_remaining` in Python's `PyThreadState`. */
const C_RECURSION_REMAINING = 24;

/** What Emscripten makes its module from. */
interface Settings {
  wasmMemory: WebAssembly.Memory;
  instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance, module: object) => void): object;
}

declare global {
  var _createPyodideModule: (settings: Settings) => Promise<unknown>;
}

/** The part of Emscripten's file system that is used here. */
interface FileSystem {
  mkdirTree(path: string): void;
  writeFile(path: string, content: Uint8Array, options: { canOwn: boolean }): void;
}

export interface Python {
  pyodide: PyodideInterface;
  memory: WebAssembly.Memory;
}

export async function startPython({ wasm, packages, product, snapshot }: Runtime): Promise<Python> {
  const lock = JSON.stringify({ info: { version }, packages: {} });
  // Pyodide's loader can only fetch its files. From here on, nothing in this worker reaches the network.
  globalThis.fetch = async (url) => new Response(String(url).endsWith(".zip") ? packages : lock);

  const image = await snapshot?.arrayBuffer();
  const initial = Math.floor((image?.byteLength ?? INITIAL_MEMORY) / PAGE);
  const memory = new WebAssembly.Memory({ initial, maximum: MAX_MEMORY / PAGE });
  const create = globalThis._createPyodideModule;
  globalThis._createPyodideModule = (settings) => {
    settings.wasmMemory = memory;
    settings.instantiateWasm = (imports, done) => {
      WebAssembly.instantiate(wasm, imports).then((instance) => done(instance, wasm));
      return {};
    };
    return create(settings);
  };
  const pyodide = await loadPyodide({
    indexURL: "file:///",
    env: { PYTHONPATH: PRODUCT_FOLDER },
    fsInit: async (files) => unpack(new Uint8Array(await product.arrayBuffer()), files as unknown as FileSystem),
    ...(image ? { _loadSnapshot: image } : { _makeSnapshot: true }),
  });
  const python = { pyodide, memory };
  limitRecursion(python);
  return python;
}

/** Has Python raise RecursionError before the browser's stack overflows, which it would not survive. */
function limitRecursion({ pyodide, memory }: Python): void {
  const { _module } = pyodide as unknown as { _module: { _PyThreadState_Get(): number } };
  new DataView(memory.buffer).setInt32(_module._PyThreadState_Get() + C_RECURSION_REMAINING, C_RECURSION_LIMIT, true);
}

function unpack(archive: Uint8Array, files: FileSystem): void {
  for (const [name, content] of Object.entries(unzipSync(archive))) {
    const path = `${PRODUCT_FOLDER}/${name}`;
    files.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    files.writeFile(path, content, { canOwn: true });
  }
}
