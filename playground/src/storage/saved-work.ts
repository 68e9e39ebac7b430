/** The work that is saved in this browser: one entry of `localStorage` for each edited project. */
import { Emitter } from "../emitter";
import { haveSameFiles, type Project } from "../project";
import { parseFields, projectFrom } from "./stored-project";

const KEY_PREFIX = "fip-playground-work:";
const VERSION = 1;

/** An edited project. docs/playground.md specifies how it is stored. */
export interface Work extends Project {
  id: string;
  title: string;
  /** The address of what was edited: a lesson, an example, a link or the empty project. */
  source: string;
  savedAt: number;
  /** Whether the user has gone back to the original, so that `source` no longer leads here. */
  isReset: boolean;
}

/** An entry that this version can't read. It is never written to. */
export interface Unreadable {
  id: string;
  problem: keyof typeof PROBLEMS;
  json: string;
}

export const PROBLEMS = { damaged: "is damaged", newer: "was saved by a newer version of the playground" };

export class SavedWork {
  /** Another tab has changed something. */
  readonly changedElsewhere = new Emitter();
  /** Why the latest write failed, if it did. */
  failure: "full" | "denied" | undefined;
  /** Work that the browser hasn't taken, and the stored version that it is an edit of. It lasts as long as the page. */
  readonly #unsaved = new Map<string, { work: Work; base: Project | undefined }>();

  constructor() {
    addEventListener("storage", ({ key }) => {
      if (key === null || key.startsWith(KEY_PREFIX)) this.changedElsewhere.emit();
    });
  }

  get hasUnsaved(): boolean {
    return this.#unsaved.size > 0;
  }

  /** Whether a reload would find some version of this work. */
  isStored(id: string): boolean {
    return reading((storage) => storage.getItem(KEY_PREFIX + id)) !== null;
  }

  isUnsaved(id: string): boolean {
    return this.#unsaved.has(id);
  }

  find(id: string): Work | Unreadable | undefined {
    return this.#unsaved.get(id)?.work ?? readEntry(id);
  }

  /** Returns all that can be read, the latest first, and all that can't. */
  list(): { readable: Work[]; unreadable: Unreadable[] } {
    const entries = [...new Set([...storedIds(), ...this.#unsaved.keys()])].flatMap((id) => this.find(id) ?? []);
    return {
      readable: entries.filter(isReadable).sort((a, b) => b.savedAt - a.savedAt),
      unreadable: entries.filter((entry) => "problem" in entry),
    };
  }

  /** Saves an edit of `base`, and returns it. It gets a new id if another tab has put something else in its place. */
  save(work: Work, base: Project | undefined): Work {
    const saved = this.#write(work, this.#unsaved.get(work.id)?.base ?? base);
    if (!this.failure) this.#retry();
    return saved;
  }

  delete(id: string): void {
    this.#unsaved.delete(id);
    if (this.isStored(id)) localStorage.removeItem(KEY_PREFIX + id);
    this.#retry();
  }

  #retry(): void {
    for (const { work, base } of [...this.#unsaved.values()]) this.#write(work, base);
    if (!this.hasUnsaved) this.failure = undefined;
  }

  #write(given: Work, base: Project | undefined): Work {
    const stored = readEntry(given.id);
    const isFree = !stored || (isReadable(stored) && base && haveSameFiles(stored, base));
    const work = isFree ? given : { ...given, id: newId() };
    const { id, ...fields } = work;
    this.#unsaved.delete(given.id);
    try {
      localStorage.setItem(KEY_PREFIX + id, JSON.stringify({ version: VERSION, ...fields }));
      this.failure = undefined;
    } catch (error) {
      this.#unsaved.set(id, { work, base });
      this.failure = error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "denied";
    }
    return work;
  }
}

export function isReadable(entry: Work | Unreadable | undefined): entry is Work {
  return entry !== undefined && !("problem" in entry);
}

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Returns what `read` finds in the storage, or nothing if the browser denies access to it. */
function reading<Result>(read: (storage: Storage) => Result): Result | null {
  try {
    return read(localStorage);
  } catch {
    return null;
  }
}

function storedIds(): string[] {
  const keys = reading(Object.keys) ?? [];
  return keys.filter((key) => key.startsWith(KEY_PREFIX)).map((key) => key.slice(KEY_PREFIX.length));
}

function readEntry(id: string): Work | Unreadable | undefined {
  const json = reading((storage) => storage.getItem(KEY_PREFIX + id));
  if (json === null) return undefined;
  const fields = parseFields(json);
  const { version, title, source, savedAt, isReset } = fields;
  if (typeof version === "number" && version > VERSION) return { id, problem: "newer", json };
  const project = projectFrom(fields);
  const isWhole =
    version === VERSION &&
    typeof project !== "string" &&
    typeof title === "string" &&
    typeof source === "string" &&
    typeof savedAt === "number" &&
    typeof isReset === "boolean";
  return isWhole ? { id, title, source, savedAt, isReset, ...project } : { id, problem: "damaged", json };
}
