/**
 * Finds all reachable states by saturation (Ciardo, Lüttgen and Siminiceanu, "Saturation: an efficient iteration
 * strategy for symbolic state-space generation", 2001). A node is saturated when it is closed under the actions that
 * touch nothing above it. Each node is saturated before its parent sees it, so few nodes are ever made in vain.
 */
import { IntList } from '../lts/int-list.js';
import { Accumulator } from './accumulator.js';
import { MISS } from './cache.js';
import { EMPTY, type Forest, FULL } from './forest.js';
import { type Encoding, SATURATED_IMAGE, type Tail } from './relation.js';
import { CALL_COST } from './sets.js';

/** The status of a value at a level. It is 0 until the level first has the value. */
const IDLE = 1;
const QUEUED = 2;

/** The work in progress at one level. */
class Frame extends Accumulator {
  /** The values whose children have grown since their actions were last fired. */
  readonly queue = new IntList();
  readonly status = new IntList();
  /** The node whose image is being taken, and the child on which actions are being fired. */
  source = EMPTY;
  held = EMPTY;
}

export interface Watcher {
  /** Hears each value as it is reached, and may throw. */
  reached(level: number, value: number): void;
  /** Called where `roots` is complete, so that it may collect dead nodes and do other work in the forest. */
  pause(): void;
}

export class Saturation {
  private readonly frames: Frame[];

  constructor(
    private readonly forest: Forest,
    private readonly encoding: Encoding,
    private readonly watcher: Watcher,
  ) {
    this.frames = encoding.variables.map(() => new Frame(forest));
  }

  reachable(): number {
    return this.encoding.initial.reduceRight((below, value, level) => {
      this.add(this.frames[level], level, value, below);
      return this.close(level);
    }, FULL);
  }

  roots(): number[] {
    return this.frames.flatMap(({ source, held, values, children }) => [
      source,
      held,
      ...values.view().map((value) => children.data[value]),
    ]);
  }

  private add(frame: Frame, level: number, value: number, child: number): void {
    const { status } = frame;
    if (value >= status.length) status.extendTo(value + 1);
    if (status.data[value] === 0) {
      this.encoding.reach(level, value);
      this.watcher.reached(level, value);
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
    for (let next = 0; next < queue.length; next++) {
      const value = queue.data[next];
      frame.status.data[value] = IDLE;
      const child = (frame.held = frame.children.data[value]);
      const moves = tier.movesFrom(value);
      this.forest.meter.charge(moves.length >> 1);
      this.watcher.pause();
      for (let i = 1; i < moves.length; i += 2) {
        const rest = tier.heads[moves[i]].tail.next;
        const image = rest ? this.fire(rest, level + 1, child) : child;
        if (image !== EMPTY) this.add(frame, level, moves[i + 1], image);
      }
      if (next > 4096 && 2 * next > queue.length) {
        queue.data.copyWithin(0, next, queue.length);
        queue.length -= next;
        next = 0;
      }
    }
    queue.length = 0;
    frame.held = EMPTY;
    return frame.finish();
  }

  /** The saturated image of a saturated node. */
  private fire(tail: Tail, level: number, node: number): number {
    const { forest } = this;
    const operation = tail.operation + SATURATED_IMAGE;
    const known = forest.cache.get(operation, node, EMPTY);
    if (known !== MISS) return known;
    const frame = this.frames[level];
    const { variable, event, forced, next } = tail;
    const size = forest.endOf(node) - forest.starts.data[node];
    forest.meter.charge(CALL_COST + (level < tail.level ? size : size >> 2));
    frame.source = node;
    for (let i = 0; i < size; i += 2) {
      // A collection may have moved the edges.
      const edge = forest.starts.data[node] + i;
      const value = forest.edges.data[edge];
      const child = forest.edges.data[edge + 1];
      if (level < tail.level) {
        const image = this.fire(tail, level + 1, child);
        if (image !== EMPTY) this.add(frame, level, value, image);
        continue;
      }
      if (variable.lacks(value, event)) continue;
      const pairs = variable.pairs.data;
      let at = variable.seek(value, event);
      if (pairs[at] !== event) continue;
      const image = next ? this.fire(next, level + 1, child) : child;
      for (; image !== EMPTY && pairs[at] === event; at += 2)
        this.add(frame, level, forced < 0 ? pairs[at + 1] : forced, image);
    }
    const image = frame.values.length === 0 ? EMPTY : this.close(level);
    frame.source = EMPTY;
    return forest.cache.set(operation, node, EMPTY, image);
  }
}
