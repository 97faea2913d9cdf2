/**
 * Finds all reachable states by saturation (Ciardo, Lüttgen and Siminiceanu, "Saturation: an efficient iteration
 * strategy for symbolic state-space generation", 2001). A node is saturated when it is closed under the actions that
 * touch nothing above it. Each node is saturated before its parent sees it, so few nodes are ever made in vain.
 *
 * The recursion passes each level at most once, so one frame for each level holds all of its state. To pause, it returns
 * or throws out of every level. To resume, it makes the same calls again, and each frame goes on from its cursors.
 */
import { spend, workDone } from '../../csp/base/interrupts.js';
import { COSTS } from '../scheduler/weights.js';
import { IntList } from '../lts/int-list.js';
import { Accumulator } from './accumulator.js';
import { MISS } from './cache.js';
import { EMPTY, type Forest, FULL } from './forest.js';
import { type Encoding, SATURATED_IMAGE, type ActionSuffix } from './relation.js';
import type { StateVector } from './sets.js';

/** The status of a value at a level. It is 0 until the level first has the value. */
const IDLE = 1;
const QUEUED = 2;

/** What a call that has paused answers in place of a node. */
const PAUSED = -1;

/** The work in progress at one level. */
class SaturationFrame extends Accumulator {
  /** The values whose children have grown since their actions were last fired, and the place of the one at hand. */
  readonly queue = new IntList();
  next = 0;
  readonly status = new IntList();
  /** The node whose image is being taken, and how far through its edges that has got. */
  source = EMPTY;
  edge = 0;
  /** The child on which actions are being fired, those actions, and how far through them that has got. */
  held = EMPTY;
  moves: readonly number[] = [];
  move = 0;
}

export class Saturation {
  private readonly frames: SaturationFrame[];
  /** The highest level that has been started, and the saturated node for the levels beneath it. */
  private level: number;
  private below = FULL;
  private pauseAt = 0;

  constructor(
    private readonly forest: Forest,
    private readonly encoding: Encoding,
    private readonly initial: StateVector,
    /** Hears each value as it is reached. If it answers true, saturation pauses as soon as it can. */
    private readonly isFinal: (level: number, value: number) => boolean,
  ) {
    this.frames = encoding.variables.map(() => new SaturationFrame(forest));
    this.level = forest.levels - 1;
  }

  /** Goes on for some work, and answers the reachable states once it has them. */
  advance(work: number): number | undefined {
    this.pauseAt = workDone() + work;
    for (; this.level >= 0; this.level--) {
      const { level } = this;
      this.add(this.frames[level], level, this.initial[level], this.below);
      const node = this.close(level);
      if (node === PAUSED) return undefined;
      this.below = node;
    }
    return this.below;
  }

  /** For each level, the children of the node that is being made. Their states are ends of distinct reachable states. */
  get unfinished(): number[][] {
    return this.frames.map(({ values, children }) =>
      Array.from(values.view(), (value) => children.data[value]),
    );
  }

  roots(): number[] {
    return [
      this.below,
      ...this.frames.flatMap(({ source, held }) => [source, held]),
      ...this.unfinished.flat(),
    ];
  }

  private add(frame: SaturationFrame, level: number, value: number, child: number): void {
    const { status } = frame;
    if (value >= status.length) status.extendTo(value + 1);
    if (status.data[value] === 0) {
      this.encoding.reach(level, value);
      if (this.isFinal(level, value)) this.pauseAt = 0;
      status.data[value] = IDLE;
    }
    if (!frame.add(value, child) || status.data[value] === QUEUED) return;
    status.data[value] = QUEUED;
    frame.queue.push(value);
  }

  /** Fires a level's own actions on its frame until nothing changes, and makes the node. */
  private close(level: number): number {
    const frame = this.frames[level];
    const tier = this.encoding.all.tiers[level];
    const { queue } = frame;
    while (frame.next < queue.length) {
      if (frame.held === EMPTY) {
        const value = queue.data[frame.next];
        frame.status.data[value] = IDLE;
        frame.held = frame.children.data[value];
        frame.moves = tier.movesFrom(value);
        frame.move = 1;
        spend(1 + (frame.moves.length >> 1));
        if (workDone() >= this.pauseAt) return PAUSED;
      }
      const { moves, held } = frame;
      for (let i = frame.move; i < moves.length; frame.move = i += 2) {
        const rest = tier.groups[moves[i]].suffix.next;
        const image = rest ? this.fire(rest, level + 1, held) : held;
        if (image === PAUSED) return PAUSED;
        if (image !== EMPTY) this.add(frame, level, moves[i + 1], image);
      }
      frame.held = EMPTY;
      if (++frame.next > 4096 && 2 * frame.next > queue.length) {
        queue.data.copyWithin(0, frame.next, queue.length);
        queue.length -= frame.next;
        frame.next = 0;
      }
    }
    queue.length = frame.next = 0;
    return frame.finish();
  }

  /** The saturated image of a saturated node. */
  private fire(suffix: ActionSuffix, level: number, node: number): number {
    const { forest } = this;
    const operation = suffix.operation + SATURATED_IMAGE;
    const known = forest.cache.get(operation, node, EMPTY);
    if (known !== MISS) return known;
    const frame = this.frames[level];
    const { variable, event, forced, next } = suffix;
    const start = forest.starts.data[node];
    const size = forest.endOf(node) - start;
    if (frame.source === EMPTY) {
      frame.source = node;
      frame.edge = 0;
      spend(COSTS.diagramCall + (level < suffix.level ? size : size >> 2));
    }
    const edges = forest.edges.data;
    for (let i = frame.edge; i < size; i += 2) {
      const value = edges[start + i];
      const child = edges[start + i + 1];
      if (level < suffix.level) {
        frame.edge = i;
        const image = this.fire(suffix, level + 1, child);
        if (image === PAUSED) return PAUSED;
        if (image !== EMPTY) this.add(frame, level, value, image);
        continue;
      }
      if (variable.lacks(value, event)) continue;
      const pairs = variable.pairs.data;
      let at = variable.seek(value, event);
      if (pairs[at] !== event) continue;
      frame.edge = i;
      const image = next ? this.fire(next, level + 1, child) : child;
      if (image === PAUSED) return PAUSED;
      for (; image !== EMPTY && pairs[at] === event; at += 2)
        this.add(frame, level, forced < 0 ? pairs[at + 1] : forced, image);
    }
    frame.edge = size;
    const image = frame.values.length === 0 ? EMPTY : this.close(level);
    if (image === PAUSED) return PAUSED;
    frame.source = EMPTY;
    return forest.cache.set(operation, node, EMPTY, image);
  }
}
