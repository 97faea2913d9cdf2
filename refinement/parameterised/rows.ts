/**
 * A component in a form that is the same at every size. Its state is a *skeleton*, the identities in the skeleton's *slots*, and a
 * *colour* for each other identity, which says which of the state's sets it is in. A *move* names identities by codes: a slot's
 * index, or `FRESH` plus a number for one that is in no slot.
 */
import type { ScriptError } from '../../csp/base/diagnostic.js';

export const FRESH = 10;
/** The most identities that a move can take beside the slots. */
export const MOST_FRESH = 6;
/** In place of a colour: the identity is in a slot, or its colour is not known. */
export const NO_COLOUR = -1;
/** The template of a hidden step. */
export const HIDDEN = 0;

/** An event with its identities taken out, and a number for each of them. What the numbers mean depends on the holder. */
export interface EventPattern {
  readonly template: number;
  readonly args: readonly number[];
}

export function patternKey(template: number, codes: readonly number[]): number {
  let key = 0;
  for (let i = 0; i < codes.length; i++) key = key * (FRESH + MOST_FRESH) + codes[i];
  return key * 2 ** 24 + template;
}

export interface Skeleton {
  readonly id: number;
  /** The sort of each slot. In a node's component, slot 0 holds the node. */
  readonly sorts: readonly number[];
  /** The colours that other identities have been seen to have. Colour s is that of one of sort s that is in no set. */
  readonly palette: number[];
  /** When the palette last grew, by the clock of `Skeletons`. */
  changedAt: number;
  row?: SkeletonRow;
}

/** How many identities have each colour of the palette. The limit of a colour stands for any number from there up. */
export type Population = readonly number[];

/** One population in which a move can happen, and the colours that the identities which it leaves alone may then get. */
export interface MoveCase {
  readonly population: Population;
  readonly recolouring: readonly (readonly number[])[];
  /** Whether the target's palette has been given this case's colours. */
  isPainted?: boolean;
}

export interface SkeletonMove {
  /** The index in the palette of each fresh identity: those of the event, and then any that only the target holds. */
  readonly fresh: readonly number[];
  readonly target: Skeleton | ScriptError;
  /** The code of the identity in each slot of the target. */
  readonly sources: readonly number[];
  /** By code, the colour in the target. */
  readonly colours: readonly number[];
  readonly cases: MoveCase[];
}

export interface SkeletonRow {
  /** As it was when the row was written, with the sort and the limit of each colour. */
  readonly palette: readonly number[];
  readonly sorts: readonly number[];
  readonly limits: readonly number[];
  /** By colour, whether each count was tried. If not, the row is that of the limit, and has the moves of every count. */
  readonly isCounted: readonly boolean[];
  readonly populations: readonly Population[];
  /** By `patternKey`. */
  readonly moves: Map<number, SkeletonMove[]>;
  readonly patterns: EventPattern[];
  readonly templates: Set<number>;
  terminates: boolean;
}

export function addMove(row: SkeletonRow, pattern: EventPattern, move: SkeletonMove): void {
  const key = patternKey(pattern.template, pattern.args);
  if (row.moves.get(key)?.push(move)) return;
  row.moves.set(key, [move]);
  row.patterns.push(pattern);
  row.templates.add(pattern.template);
}

/** One component of every node, or one that all nodes share. */
export interface ComponentKind {
  readonly name: string;
  readonly isOwned: boolean;
  /** A monitor is deterministic, and an event that it refuses is a violation. */
  readonly isMonitor: boolean;
  readonly initial: Skeleton;
  /** By sort, the colour of the other identities at the start. */
  readonly initialColours: readonly number[];
  write(skeleton: Skeleton): SkeletonRow;
}

export function rowOf(kind: ComponentKind, skeleton: Skeleton): SkeletonRow {
  return (skeleton.row ??= kind.write(skeleton));
}

/** Numbers the skeletons of all components, and keeps a clock by which a search can tell that a row has changed. */
export class Skeletons {
  readonly all: Skeleton[] = [];
  clock = 0;

  add(sorts: readonly number[]): Skeleton {
    const skeleton = { id: this.all.length, sorts, palette: [], changedAt: 0 };
    this.all.push(skeleton);
    return skeleton;
  }

  paint(skeleton: Skeleton, colour: number): void {
    if (colour === NO_COLOUR || skeleton.palette.includes(colour)) return;
    skeleton.palette.push(colour);
    if (skeleton.row) skeleton.changedAt = ++this.clock;
    skeleton.row = undefined;
  }
}

/** Every way to take one item from each list. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  let heads: T[][] = [[]];
  for (const list of lists) {
    if (list.length === 1) for (const head of heads) head.push(list[0]);
    else heads = heads.flatMap((head) => list.map((item) => [...head, item]));
  }
  return heads;
}
