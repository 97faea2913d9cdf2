/** A channel on which writes may take effect, and what has been learnt of the logs that follow it. */

import { collecting, plural } from '../../csp/base/diagnostic.js';
import type { Data } from '../../csp/values/dots.js';
import { fault } from '../../csp/values/value.js';
import { type Access, type MemoryInterface, triplesOf } from '../executions/memory-interface.js';
import { CommitLog, type LogBounds } from './commit-log.js';
import { Subsets } from './subsets.js';

const GUESSED: LogBounds = { snapshots: 16, pending: 6, holds: true };
const HINTED: LogBounds = { snapshots: 64, pending: 16, holds: true };
/** Holding an old snapshot makes a log about as much larger as this many more recent ones do. */
const COST_OF_HOLDING = 2.5;

export class CommitPoint {
  bounds: LogBounds = { snapshots: 1, pending: 1, holds: false };
  /** A consistent trace that no log on this channel accepts, once there is one. */
  misfit?: readonly number[];
  readonly events: number[];
  private readonly commits: Access[];
  /** The traces that the bounds must allow, each with the processor whose log refused it. */
  private readonly lessons: { processor: number; trace: readonly number[] }[] = [];

  constructor(
    private readonly memory: MemoryInterface,
    readonly channel: Data,
    readonly isHint: boolean,
  ) {
    this.commits = memory.accessesOf(channel, 'commit');
    this.events = this.commits.map(({ event }) => event);
  }

  logOf(processor: number, bounds = this.bounds): Subsets {
    const { memory } = this;
    const alphabet = new Map<number, Access[]>();
    for (const access of memory.accesses.values())
      if (access.processor === processor) alphabet.set(access.event, [access]);
    const foreign = new Map<number, Access[]>();
    for (const commit of this.commits) {
      const cell = commit.address * memory.values.length + commit.value;
      if (commit.processor === processor)
        alphabet.set(commit.event, [...(alphabet.get(commit.event) ?? []), commit]);
      else alphabet.set(commit.event, foreign.get(cell) ?? foreign.set(cell, [commit]).get(cell)!);
    }
    return new Subsets(new CommitLog(memory, processor, bounds), alphabet);
  }

  /** Takes the least bounds under which some processors' logs accept a trace, as well as every earlier one, if there are any. */
  learn(processors: readonly number[], trace: readonly number[]): boolean {
    const most = this.isHint ? HINTED : GUESSED;
    const refusing = processors.filter((processor) => !this.logOf(processor).accepts(trace));
    if (refusing.some((processor) => !this.logOf(processor, most).accepts(trace))) return false;
    this.lessons.push(...refusing.map((processor) => ({ processor, trace })));
    const fits = (bounds: LogBounds): boolean =>
      this.lessons.every((lesson) => this.logOf(lesson.processor, bounds).accepts(lesson.trace));
    let { pending } = this.bounds;
    while (!fits({ ...most, pending })) pending++;
    const choices = [false, true].flatMap((holds) =>
      Array.from({ length: most.snapshots }, (_, i) => ({ snapshots: i + 1, pending, holds })),
    );
    const costOf = ({ snapshots, holds }: LogBounds): number => snapshots + (holds ? COST_OF_HOLDING : 0);
    this.bounds = choices.sort((a, b) => costOf(a) - costOf(b)).find(fits)!;
    return true;
  }
}

export function describeBounds({ snapshots, pending, holds }: LogBounds): string {
  return `${plural(snapshots, 'snapshot')}${holds ? ', an older one held,' : ''} and ${plural(pending, 'pending write')}`;
}

/** The hint, or else every channel that can name each write, and last the writes themselves. */
export function commitPointsOf(
  memory: MemoryInterface,
  channels: readonly Data[],
  hint?: Data,
): CommitPoint[] {
  const isOwn = (channel: Data): boolean =>
    [memory.read, memory.write].some((own) => own.startsWith(channel) || channel.startsWith(own));
  if (hint) {
    triplesOf(hint);
    const isWrite = hint.startsWith(memory.write) && memory.write.startsWith(hint);
    if (isOwn(hint) && !isWrite)
      throw fault('bad-memory-channel', 'commits need a channel of their own, or that of the writes');
    return [new CommitPoint(memory, hint, true)];
  }
  const writes = triplesOf(memory.write).length;
  const others = channels.filter(
    (channel) =>
      !isOwn(channel) && (collecting([], () => memory.accessesOf(channel, 'commit').length) ?? 0) >= writes,
  );
  return [...others, memory.write].map((channel) => new CommitPoint(memory, channel, false));
}
