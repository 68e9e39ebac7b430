/** What an address, the part of the page's URL after `#`, stands for. */
import type { Project } from "../project";
import { LINK_PREFIX, openLink } from "./link";
import { isReadable, PROBLEMS, type SavedWork, type Work } from "./saved-work";
import { Refusal } from "./stored-project";

export const EMPTY_PROJECT = "new";
const WORK_PREFIX = "work=";

/** A project to edit, with the address of its original, and the saved work that it is, if it has been edited. */
export interface Place {
  source: string;
  title: string;
  project: Project;
  work?: Work;
}

/** The lessons, solutions and examples, by their addresses. A first visit shows the first. */
export type Catalog = readonly [Place, ...Place[]];

export function addressOfWork({ id }: Work): string {
  return WORK_PREFIX + id;
}

export class Addresses {
  /** For each source, the id of the work that this tab showed last. Other tabs may have later work of their own. */
  readonly #shownLast = new Map<string, string>();

  constructor(
    private readonly catalog: Catalog,
    private readonly saved: SavedWork,
  ) {}

  /** Finds what to show at an address. `lastId` is that of the work that this tab had there, if any. */
  async find(address: string, lastId: unknown): Promise<Place> {
    if (address === "") return this.latest();
    if (address.startsWith(WORK_PREFIX)) return placeOf(this.#savedAs(address.slice(WORK_PREFIX.length)));
    const edits = this.saved.list().readable.filter(({ source }) => source === address);
    const last = edits.find(({ id }) => id === lastId);
    if (last) return placeOf(last);
    if (address === EMPTY_PROJECT) {
      const project = { files: [{ name: "main.fip", text: "" }], active: "main.fip" };
      return { source: address, title: "My project", project };
    }
    if (address.startsWith(LINK_PREFIX)) {
      return { source: address, title: "Shared link", project: await openLink(address) };
    }
    const current = edits.filter(({ isReset }) => !isReset);
    const work = current.find(({ id }) => id === this.#shownLast.get(address)) ?? current[0];
    const place = work ? placeOf(work) : this.#inCatalog(address);
    if (place) return place;
    throw new Refusal("This address leads to no lesson, example or shared program. It may be old, or cut short.");
  }

  /** Notes that this tab shows a place, so that its source leads back to the same work. */
  remember({ source, work }: Place): void {
    if (work) this.#shownLast.set(source, work.id);
  }

  /** Returns the work that was edited last, or else the first lesson. */
  latest(): Place {
    const work = this.saved.list().readable.find(({ isReset }) => !isReset);
    return work ? placeOf(work) : this.catalog[0];
  }

  /** Returns the address to show for a place. An edited link gets a new one, so that the link keeps its meaning. */
  addressOf({ source, work }: Place): string {
    return work && this.saved.isStored(work.id) && !this.#inCatalog(source) ? addressOfWork(work) : source;
  }

  /** Whether there is something to go back to. A lesson may be gone, and an empty project is nothing. */
  hasOriginal({ source }: Place): boolean {
    return source.startsWith(LINK_PREFIX) || this.#inCatalog(source) !== undefined;
  }

  #inCatalog(address: string): Place | undefined {
    return this.catalog.find(({ source }) => source === address);
  }

  #savedAs(id: string): Work {
    const entry = this.saved.find(id);
    if (isReadable(entry)) return entry;
    throw new Refusal(
      entry
        ? `This work can't be opened, as it ${PROBLEMS[entry.problem]}. It is left as it is.`
        : "This address is that of saved work, which this browser doesn't have. To pass work on, use Share.",
    );
  }
}

function placeOf(work: Work): Place {
  return { source: work.source, title: work.title, project: { files: work.files, active: work.active }, work };
}
