/** A value that outlasts a reload of this tab. If the browser's storage is off or full, it is simply forgotten. */
export class Remembered<T> {
  private readonly key: string;

  constructor(kind: string, script: string) {
    this.key = `cspmc ${kind} ${script}`;
  }

  get(): T | undefined {
    try {
      return (JSON.parse(sessionStorage.getItem(this.key) ?? 'null') as T | null) ?? undefined;
    } catch {
      return undefined;
    }
  }

  set(value: T): void {
    try {
      // An older value must not stand in for one that does not fit.
      sessionStorage.removeItem(this.key);
      sessionStorage.setItem(this.key, JSON.stringify(value));
    } catch {
      return;
    }
  }
}
