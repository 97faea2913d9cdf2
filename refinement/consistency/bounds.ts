/** Grows the bounds of commit logs as far as counterexamples call for. */

import { plural } from '../../csp/base/diagnostic.js';
import type { LogBounds } from './commit-log.js';
import type { CommitPoint } from './commit-point.js';
import type { Witness } from './witness.js';

const GUESSED: LogBounds = { snapshots: 16, pending: 6, keepsOldSnapshot: true, open: 6 };
const HINTED: LogBounds = { snapshots: 64, pending: 16, keepsOldSnapshot: true, open: 8 };
/** Holding an old snapshot makes a log about as much larger as this many more recent ones do. */
const COST_OF_HOLDING = 2.5;

/** How many recent snapshots would make a log as large as some bounds do. */
export function snapshotsOf({
  snapshots,
  keepsOldSnapshot,
}: Pick<LogBounds, 'snapshots' | 'keepsOldSnapshot'>): number {
  return snapshots + (keepsOldSnapshot ? COST_OF_HOLDING : 0);
}

export class GrowingBounds {
  bounds: LogBounds = { snapshots: 1, pending: 1, keepsOldSnapshot: false, open: 1 };
  /** The traces that the bounds must allow, each with the processor whose log refused it. */
  private readonly lessons: { processor: number; trace: readonly number[] }[] = [];

  constructor(private readonly point: CommitPoint) {}

  /** Takes the least bounds under which some processors' logs accept a trace, as well as every earlier one, if there are any. */
  learn(processors: readonly number[], trace: readonly number[]): boolean {
    const most = this.point.isHint ? HINTED : GUESSED;
    const refusing = processors.filter(
      (processor) => !this.point.logOf(processor, this.bounds).accepts(trace),
    );
    if (refusing.some((processor) => !this.point.logOf(processor, most).accepts(trace))) return false;
    this.lessons.push(...refusing.map((processor) => ({ processor, trace })));
    const fits = (bounds: LogBounds): boolean =>
      this.lessons.every((lesson) => this.point.logOf(lesson.processor, bounds).accepts(lesson.trace));
    let { pending, open } = this.bounds;
    while (!fits({ ...most, open })) open++;
    while (!fits({ ...most, open, pending })) pending++;
    const choices = [false, true].flatMap((keepsOldSnapshot) =>
      Array.from({ length: most.snapshots }, (_, i) => ({
        snapshots: i + 1,
        pending,
        keepsOldSnapshot,
        open,
      })),
    );
    this.bounds = choices.sort((a, b) => snapshotsOf(a) - snapshotsOf(b)).find(fits)!;
    return true;
  }
}

type LogWitness = Witness & { kind: 'commit log' };

export function logWitness(
  commit: string,
  { snapshots, pending, keepsOldSnapshot }: Omit<LogBounds, 'open'>,
): LogWitness {
  return { kind: 'commit log', commit, snapshots, pending, ...(keepsOldSnapshot && { holds: true }) };
}

export function describeLog({ commit, snapshots, pending, holds }: LogWitness): string {
  const bounds = describeBounds({ snapshots, pending, keepsOldSnapshot: holds === true });
  return `the commit log on ${commit}, with ${bounds} for each processor`;
}

export function describeBounds({ snapshots, pending, keepsOldSnapshot }: Omit<LogBounds, 'open'>): string {
  return `${plural(snapshots, 'snapshot')}${keepsOldSnapshot ? ', an older one held,' : ''} and ${plural(pending, 'pending write')}`;
}
