/** How far an instance has come whose class has something to check. */
export enum Progress {
  /** Its class has rules for its state, which hold even if no BUILD brings one. */
  AwaitsState,
  /** It was saved with arguments that its class does not take. Without a state, nothing of it would be left. */
  LostArguments,
  Done,
}

/** The instances that have had no BUILD, and that must be looked at once it is clear that none will come. */
export class Unbuilt {
  readonly #progress = new Map<unknown, Progress>();
  /** The oldest first. */
  readonly #instances: object[] = [];
  readonly #onMissedBuild: (instance: object, progress: Progress) => void;

  constructor(onMissedBuild: (instance: object, progress: Progress) => void) {
    this.#onMissedBuild = onMissedBuild;
  }

  /** A registered function may return an instance that the pickle has made before, which counts only once. */
  add(instance: object, progress: Progress): void {
    if (this.#progress.has(instance)) return;
    this.#progress.set(instance, progress);
    this.#instances.push(instance);
  }

  /** Stops waiting for an instance, and gives how far it had come. */
  remove(instance: unknown): Progress {
    const progress = this.#progress.get(instance) ?? Progress.Done;
    if (progress !== Progress.Done) this.#progress.set(instance, Progress.Done);
    return progress;
  }

  /** BUILD. What was made after the target lies inside its state, and its migrations should see that finished. */
  noteBuild(target: unknown): void {
    if (this.remove(target) !== Progress.Done) this.#closeAfter(target);
  }

  /** STOP. */
  finish(): void {
    this.#closeAfter(undefined);
    this.#progress.clear();
  }

  #closeAfter(target: unknown): void {
    for (let last = this.#instances.pop(); last && last !== target; last = this.#instances.pop()) {
      const progress = this.remove(last);
      if (progress !== Progress.Done) this.#onMissedBuild(last, progress);
    }
  }
}
