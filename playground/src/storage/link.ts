/** Packs a project into the fragment of a link, and unpacks it. docs/playground.md specifies the format. */
import type { Project } from "../project";
import { parseFields, projectFrom, Refusal } from "./stored-project";

export const LINK_PREFIX = "code=";
const VERSION = 1;
const MAX_UNPACKED_BYTES = 2_000_000;
/** Firefox opens no address of more than 2²⁰ characters. */
const MAX_LINK_LENGTH = 1_000_000;
/** A browser unpacks all of a chunk at once, and it may grow a thousandfold. */
const CHUNK_BYTES = 512;

const UNPACKED_LIMIT = `${MAX_UNPACKED_BYTES / 1e6} MB`;
const DAMAGED = "This link is damaged, or was cut short. Check that all of it was copied.";

/** Returns a link to `page` that holds the project. It refuses to make one that wouldn't open. */
export async function makeLink(page: string, { files, active }: Project): Promise<string> {
  const checked = projectFrom({ files, active });
  if (typeof checked === "string") throw new Refusal(`These files can't be shared. ${checked}`);
  // JSON escapes lone surrogates, which UTF-8 would lose.
  const json = new Blob([JSON.stringify(checked)]);
  if (json.size > MAX_UNPACKED_BYTES) {
    throw new Refusal(`These files are too large to share. A link holds at most ${UNPACKED_LIMIT}.`);
  }
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const link = `${page}#${LINK_PREFIX}${VERSION}.${toBase64Url(new Uint8Array(packed))}`;
  if (link.length > MAX_LINK_LENGTH) {
    const most = MAX_LINK_LENGTH.toLocaleString("en");
    throw new Refusal(`These files are too large to share. A link may have at most ${most} characters.`);
  }
  return link;
}

/** Returns the project in a fragment that starts with `LINK_PREFIX`. */
export async function openLink(fragment: string): Promise<Project> {
  const [, version, data = ""] = /^([1-9]\d*)\.(.*)$/s.exec(fragment.slice(LINK_PREFIX.length)) ?? [];
  if (!version) throw new Refusal(DAMAGED);
  if (Number(version) > VERSION) {
    throw new Refusal("This link was made by a newer version of the playground, so this one can't open it.");
  }
  const json = await unpack(data).catch((error: unknown) => {
    throw error instanceof Refusal ? error : new Refusal(DAMAGED);
  });
  const project = projectFrom(parseFields(json));
  if (typeof project === "string") throw new Refusal(`This link can't be opened. ${project}`);
  return project;
}

async function unpack(data: string): Promise<string> {
  const reader = inChunks(fromBase64Url(data)).pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_UNPACKED_BYTES) {
      await reader.cancel();
      throw new Refusal(`This link unpacks to more than ${UNPACKED_LIMIT}, which is the most that a link may hold.`);
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}

function inChunks(bytes: Uint8Array): ReadableStream<BufferSource> {
  let offset = 0;
  return new ReadableStream({
    pull(controller) {
      if (offset < bytes.length) controller.enqueue(bytes.slice(offset, offset + CHUNK_BYTES));
      else controller.close();
      offset += CHUNK_BYTES;
    },
  });
}

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}
