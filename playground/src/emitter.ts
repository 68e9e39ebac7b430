/** One kind of event, with its listeners. */
export class Emitter<Arguments extends unknown[] = []> {
  readonly #listeners = new Set<(...given: Arguments) => void>();

  /** Adds a listener, and returns a function that removes it. */
  on(listener: (...given: Arguments) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Calls each listener. One that throws is reported, and doesn't keep the event from the others. */
  emit(...given: Arguments): void {
    for (const listener of [...this.#listeners]) {
      try {
        listener(...given);
      } catch (error) {
        reportError(error);
      }
    }
  }
}
