/** Keeps the editor, the page's address and the saved work in step. */
import { Emitter } from "../emitter";
import { haveSameFiles, type Project } from "../project";
import type { Workbench } from "../workbench";
import { Addresses, addressOfWork, type Catalog, type Place } from "./addresses";
import { isReadable, newId, PROBLEMS, SavedWork, type Work } from "./saved-work";
import { Refusal } from "./stored-project";

const FAILURES = {
  full: "Your edits aren't being saved: this browser's storage is full. Delete old work under Open, or use Share.",
  denied: "Your edits aren't being saved: this browser doesn't let the page store anything. Use Share to keep them.",
};

export class Session {
  readonly saved = new SavedWork();
  /** Something else is shown, or whether it is saved has changed. */
  readonly changed = new Emitter();
  /** What the editor shows. There is nothing until the first address has been followed. */
  place: Place | undefined;
  readonly #addresses: Addresses;
  /** Counts the addresses that were followed, so that a slow link can't replace a later one. */
  #visits = 0;

  constructor(
    private readonly workbench: Workbench,
    catalog: Catalog,
  ) {
    this.#addresses = new Addresses(catalog, this.saved);
  }

  start(): void {
    this.workbench.onEdit(() => this.#saveEdit());
    this.saved.changedElsewhere.on(() => this.#keepOwnVersion());
    addEventListener("popstate", () => void this.#follow());
    addEventListener("beforeunload", (event) => this.saved.hasUnsaved && event.preventDefault());
    for (const { problem } of this.saved.list().unreadable) {
      this.workbench.notify(`Some of your work ${PROBLEMS[problem]}. It is left as it is, and listed under Open.`);
    }
    void this.#follow();
  }

  /** Whether the user's edits are stored. It is undefined if there are none. */
  get isSaved(): boolean | undefined {
    const id = this.place?.work?.id;
    return id === undefined ? undefined : this.saved.isStored(id) && !this.saved.isUnsaved(id);
  }

  get canReset(): boolean {
    return this.place?.work !== undefined && this.#addresses.hasOriginal(this.place);
  }

  go(address: string): Promise<void> {
    history.pushState(null, "", `#${address}`);
    return this.#follow();
  }

  /** Goes back to the original. The edits stay among the saved work. */
  reset(): void {
    const { source, work } = this.place ?? {};
    if (source === undefined || !work) return;
    if (!this.saved.find(work.id)) this.saved.save(work, undefined); // Another tab has deleted it.
    for (const each of this.saved.list().readable) {
      if (each.source === source && !each.isReset) this.saved.save({ ...each, isReset: true }, each);
    }
    this.go(source);
    this.workbench.notify("This is the original again. Your edits are kept under Open.", {
      label: "Undo",
      run: () => this.#undoReset(work.id),
    });
  }

  #undoReset(id: string): void {
    const work = this.saved.find(id);
    if (isReadable(work)) this.go(addressOfWork(this.saved.save({ ...work, isReset: false }, work)));
  }

  /** Deletes saved work for good. If it is the one that is shown, something else takes its place. */
  delete(id: string): void {
    this.saved.delete(id);
    if (this.place?.work?.id === id) {
      this.go(this.canReset ? this.place.source : "");
    } else if (this.place) {
      this.#showAddress(this.place); // There may have been room to store it at last.
      this.changed.emit();
    }
  }

  async #follow(): Promise<void> {
    const visit = ++this.#visits;
    try {
      const place = await this.#addresses.find(location.hash.slice(1), history.state?.work);
      if (visit !== this.#visits) return;
      this.#show(place);
      this.#showAddress(place);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (visit !== this.#visits) return;
      // The address stays, so that the user can mend it, or try it in a newer version.
      this.workbench.notify(error.message);
      if (!this.place) this.#show(this.#addresses.latest());
    }
  }

  #show(place: Place): void {
    // Opening again what is shown would only lose the cursor and the undo history.
    const isShown = this.place?.source === place.source && haveSameFiles(this.place.project, place.project);
    if (!isShown) this.workbench.open(place.project);
    this.place = { ...place, project: this.workbench.project() };
    this.changed.emit();
  }

  /** Puts the place in the address bar, and its work in the tab's history, which is how a reload finds both. */
  #showAddress(place: Place): void {
    const hash = `#${this.#addresses.addressOf(place)}`;
    const state = { work: place.work?.id };
    this.#addresses.remember(place);
    if (location.hash !== hash || history.state?.work !== state.work) history.replaceState(state, "", hash);
  }

  #saveEdit(): void {
    if (!this.place) return;
    const { title, source, work } = this.place;
    const project = this.workbench.project();
    if (!haveSameFiles(project, this.place.project)) {
      this.#save(this.place, {
        id: work?.id ?? newId(),
        title,
        source,
        savedAt: Date.now(),
        isReset: false,
        ...project,
      });
    } else if (work && work.active !== project.active) {
      const stored = this.saved.find(work.id);
      if (isReadable(stored) && haveSameFiles(stored, work)) this.#save(this.place, { ...stored, ...project });
    }
  }

  /** Saves the work that this tab shows again if another tab has written over it. */
  #keepOwnVersion(): void {
    const work = this.place?.work;
    const stored = work && this.saved.find(work.id);
    const isReplaced = stored && !(isReadable(stored) && haveSameFiles(stored, work));
    if (this.place && isReplaced) this.#save(this.place, work);
    else this.changed.emit();
  }

  #save(place: Place, edited: Work): void {
    const { failure } = this.saved;
    const work = this.saved.save(edited, place.work);
    const project: Project = { files: work.files, active: work.active };
    this.place = { ...place, project, work };
    this.#showAddress(this.place);
    if (work.id !== edited.id) {
      this.workbench.notify("Another tab has edited this work. Both versions are kept, and listed under Open.");
    }
    if (this.saved.failure && this.saved.failure !== failure) this.workbench.notify(FAILURES[this.saved.failure]);
    this.changed.emit();
  }
}
