const ignore = (): void => {};

/** Runs the tasks that share a name one after another, in the order in which they were given. */
export class Turns {
  readonly #last = new Map<string, Promise<void>>();
  #lastForAll = Promise.resolve();

  take<T>(name: string, task: () => Promise<T>): Promise<T> {
    const result = this.after(name).then(task);
    const leave = (): void => {
      if (this.#last.get(name) === ended) this.#last.delete(name);
    };
    const ended = result.then(leave, leave);
    this.#last.set(name, ended);
    return result;
  }

  /** Runs a task that has every name. */
  takeAll<T>(task: () => Promise<T>): Promise<T> {
    const result = this.afterAll().then(task);
    this.#last.clear();
    this.#lastForAll = result.then(ignore, ignore);
    return result;
  }

  /** Resolves when the tasks given so far under this name have ended, well or not. */
  after(name: string): Promise<void> {
    return this.#last.get(name) ?? this.#lastForAll;
  }

  async afterAll(): Promise<void> {
    await Promise.all([this.#lastForAll, ...this.#last.values()]);
  }
}
