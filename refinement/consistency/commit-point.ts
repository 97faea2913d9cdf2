/** A channel on which writes may take effect, and the logs that follow it. */

import { collecting } from '../../csp/base/diagnostic.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import type { Data } from '../../csp/values/dots.js';
import { fault } from '../../csp/values/value.js';
import {
  type Access,
  fieldsOf,
  isStore,
  type MemoryInterface,
  overlap,
} from '../executions/memory-interface.js';
import { CommitLog, type LogBounds } from './commit-log.js';
import { PerAddress } from './per-address.js';
import { withRequests } from './requests.js';
import { alphabetOf, Subsets } from './subsets.js';

export class CommitPoint {
  /** A consistent trace that no log on this channel accepts, once there is one. */
  misfit?: readonly number[];
  readonly events: number[];
  readonly commits: Access[];

  constructor(
    readonly memory: MemoryInterface,
    private readonly model: MemoryModel,
    readonly channel: Data,
    readonly isHint: boolean,
  ) {
    this.commits = memory.accessesOf(channel, 'commit');
    this.events = this.commits.map(({ event }) => event);
  }

  /** Whether the misfit would fit logs with larger bounds than this point is allowed. */
  get isOutgrown(): boolean {
    const { misfit, memory } = this;
    const bound = misfit?.length ?? 0;
    const ample = { snapshots: bound, pending: bound, keepsOldSnapshot: true, open: bound };
    return (
      bound > 0 && memory.processors.every((_, processor) => this.logOf(processor, ample).accepts(misfit!))
    );
  }

  /** Whether the misfit has events of this channel, each of which follows a write that it can be the commit of. */
  get marksCommits(): boolean {
    const waiting: string[] = [];
    const commits = new Map(this.commits.map((access) => [access.event, access]));
    const keyOf = ({ processor, address, value }: Access): string => `${processor} ${address} ${value}`;
    let count = 0;
    for (const event of this.misfit ?? []) {
      const access = this.memory.accesses.get(event);
      if (access && isStore(access)) waiting.push(keyOf(access));
      if (access || !commits.has(event)) continue;
      const at = waiting.indexOf(keyOf(commits.get(event)!));
      if (at < 0) return false;
      waiting.splice(at, 1);
      count++;
    }
    return count > 0;
  }

  logOf(processor: number, bounds: LogBounds): Subsets {
    const { memory, model } = this;
    const accesses = [...memory.accesses.values()];
    const alphabet = alphabetOf(accesses.filter((access) => access.processor === processor));
    // The log cannot tell one other processor from another, so their commits share their entries.
    const foreign = new Map<number, Access[]>();
    for (const access of [...this.commits, ...accesses.filter(({ kind }) => kind === 'atomic')]) {
      const cell = access.address * memory.values.length + access.value;
      if (access.processor !== processor) {
        if (!foreign.has(cell)) foreign.set(cell, [{ ...access, kind: 'commit' }]);
        alphabet.set(access.event, foreign.get(cell)!);
      } else if (access.kind === 'commit')
        alphabet.set(access.event, [...(alphabet.get(access.event) ?? []), access]);
    }
    const log = withRequests(
      memory,
      new CommitLog(memory, model === 'coherence' ? 'TSO' : model, processor, bounds),
      bounds.open,
    );
    return new Subsets(model === 'coherence' ? new PerAddress(log, memory.addresses.length) : log, alphabet);
  }
}

/** The hint, or else every channel that can name each write, and last the writes themselves. */
export function commitPointsOf(
  memory: MemoryInterface,
  model: MemoryModel,
  channels: readonly Data[],
  hint?: Data,
): CommitPoint[] {
  const writes = fieldsOf(memory.write, 'write').length;
  const namesWrites = (channel: Data): boolean =>
    (collecting([], () => memory.accessesOf(channel, 'commit').length) ?? 0) >= writes;
  const isUsed = (channel: Data): boolean =>
    [...memory.channels.values()].some((own) => overlap(own, channel));
  const reply = memory.channels.get('write reply');
  const ofWrites = [...(reply && namesWrites(reply) ? [reply] : []), memory.write];
  if (!hint)
    return [...channels.filter((channel) => !isUsed(channel) && namesWrites(channel)), ...ofWrites].map(
      (channel) => new CommitPoint(memory, model, channel, false),
    );
  if (isUsed(hint) && !ofWrites.some((own) => hint.startsWith(own) && own.startsWith(hint)))
    throw fault('bad-memory-channel', 'commits need a channel of their own, or that of the writes');
  return [new CommitPoint(memory, model, hint, true)];
}
