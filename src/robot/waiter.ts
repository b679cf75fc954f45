/** The conditions that a mission is waiting for. A simulation lets time pass quickly only while there are some. */
export class Waiter {
  /** Counts the waits that have ended. */
  wakeUps = 0;
  /** It is called whenever a wait begins. */
  onWait: () => void = () => undefined;
  readonly #waits = new Set<{
    condition: () => boolean;
    resolve: () => void;
    reject: (error: unknown) => void;
  }>();

  get isWaiting(): boolean {
    return this.#waits.size > 0;
  }

  /** Resolves at the first `check` at which the condition holds. */
  until(condition: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waits.add({ condition, resolve, reject });
      this.onWait();
    });
  }

  check(): void {
    for (const wait of this.#waits) {
      try {
        if (!wait.condition()) continue;
        wait.resolve();
      } catch (error) {
        wait.reject(error);
      }
      this.#waits.delete(wait);
      this.wakeUps++;
    }
  }
}
