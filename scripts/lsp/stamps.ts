/** Tells when files have changed on disk. It asks, since a watcher misses a file that is replaced or not yet there. */
import { statSync } from 'node:fs';

/** The clock that dates files runs a little behind. */
const CLOCK_LAG_MS = 20;

function look(file: string): { stamp: string; changed: number } {
  try {
    const { ino, size, ctimeMs } = statSync(file);
    return { stamp: `${ino} ${size} ${ctimeMs}`, changed: ctimeMs };
  } catch {
    return { stamp: 'missing', changed: 0 };
  }
}

export class Stamps {
  private readonly stamps = new Map<string, string>();

  /** Notes a file that was read at some time after `since`. If it changed in that time, it may have been read too soon. */
  add(file: string, since: number): void {
    const { stamp, changed } = look(file);
    const isUnsure = changed >= since - CLOCK_LAG_MS && changed <= Date.now() + 1;
    if (!this.stamps.has(file)) this.stamps.set(file, isUnsure ? 'unsure' : stamp);
  }

  /** Whether any has changed. If so, all are forgotten, since they are about to be read again. */
  takeChange(): boolean {
    const changed = [...this.stamps].some(([file, stamp]) => look(file).stamp !== stamp);
    if (changed) this.stamps.clear();
    return changed;
  }
}
