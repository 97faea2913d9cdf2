/** A channel on which writes may take effect, and the logs that follow it. */

import { collecting } from '../../csp/base/diagnostic.js';
import type { Data } from '../../csp/values/dots.js';
import { fault } from '../../csp/values/value.js';
import { type Access, type MemoryInterface, triplesOf } from '../executions/memory-interface.js';
import { CommitLog, type LogBounds } from './commit-log.js';
import { Subsets } from './subsets.js';

export class CommitPoint {
  /** A consistent trace that no log on this channel accepts, once there is one. */
  misfit?: readonly number[];
  readonly events: number[];
  private readonly commits: Access[];

  constructor(
    private readonly memory: MemoryInterface,
    readonly channel: Data,
    readonly isHint: boolean,
  ) {
    this.commits = memory.accessesOf(channel, 'commit');
    this.events = this.commits.map(({ event }) => event);
  }

  logOf(processor: number, bounds: LogBounds): Subsets {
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
