interface Waiter<T> {
  resolve(value: T): void;
  reject(reason: unknown): void;
}

/** Runs one piece of work at a time. All who ask meanwhile share the next run, which starts only if one still waits. */
export class Turns<T> {
  private waiting = new Set<Waiter<T>>();
  private isRunning = false;

  constructor(private readonly work: () => Promise<T>) {}

  /** The result of a run that starts after this call. Aborting rejects at once. */
  next(signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const waiter = { resolve, reject };
      this.waiting.add(waiter);
      signal?.addEventListener('abort', () => {
        this.waiting.delete(waiter);
        reject(signal.reason as Error);
      });
      if (!this.isRunning) void this.run();
    });
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    while (this.waiting.size > 0) {
      const served = this.waiting;
      this.waiting = new Set();
      await this.work().then(
        (value) => served.forEach((waiter) => waiter.resolve(value)),
        (error: unknown) => served.forEach((waiter) => waiter.reject(error)),
      );
    }
    this.isRunning = false;
  }
}
