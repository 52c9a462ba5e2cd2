const ignore = (): void => {};

/** Runs the tasks that share a name one after another, in the order in which they were given. */
export class TaskQueues {
  readonly #last = new Map<string, Promise<void>>();
  #lastAlone = Promise.resolve();

  run<T>(name: string, task: () => Promise<T>): Promise<T> {
    const result = this.after(name).then(task);
    const forget = (): void => {
      if (this.#last.get(name) === ended) this.#last.delete(name);
    };
    const ended = result.then(forget, forget);
    this.#last.set(name, ended);
    return result;
  }

  /** Runs a task after all earlier ones and before all later ones, whatever their names. */
  runAlone<T>(task: () => Promise<T>): Promise<T> {
    const result = this.afterAll().then(task);
    this.#last.clear();
    this.#lastAlone = result.then(ignore, ignore);
    return result;
  }

  /** Resolves when the tasks given so far under this name have ended, with or without an error. */
  after(name: string): Promise<void> {
    return this.#last.get(name) ?? this.#lastAlone;
  }

  async afterAll(): Promise<void> {
    await Promise.all([this.#lastAlone, ...this.#last.values()]);
  }
}
