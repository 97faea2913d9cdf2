/**
 * Refinement in the stable revivals and refusal-testing models (Roscoe, "Understanding Concurrent Systems", chapter 11).
 * What the specification may do next depends on what the implementation offers, so no normal form can be tabulated
 * ahead. It is a breadth-first search over pairs of a state and the specification's states that match the run to it.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { charge, poll } from '../../csp/base/interrupts.js';
import { compareEvents, TAU } from '../../csp/semantics/events.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import type { Budget } from '../budget/budget.js';
import { Divergences } from '../lts/divergence.js';
import { IntList } from '../lts/int-list.js';
import type { Lts } from '../lts/lts.js';
import type { Exhaustion } from '../lts/question.js';
import type { SpecState } from '../lts/specification.js';
import { StateIndex } from '../lts/state-index.js';
import { Counts, gauged } from '../scheduler/account.js';
import { type Answer, fails, holds, type Task } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import { FinerNormalForm, NONE } from './matches.js';

const FINER_MODELS = ['V', 'VD', 'R', 'RD'] as const;
export type FinerModel = (typeof FINER_MODELS)[number];

export function isFiner(model: string): model is FinerModel {
  return (FINER_MODELS as readonly string[]).includes(model);
}

interface Path {
  /** The states along the path, of which there is one more than there are events. */
  readonly states: number[];
  readonly events: number[];
}

/**
 * A path that the specification cannot match. For `trace` and `revival`, it ends with the event that the specification
 * cannot match.
 */
export interface Mismatch extends Path {
  readonly kind: 'trace' | 'refusal' | 'revival' | 'divergence';
  /** What the matching states demand where the path goes wrong. For `revival`, only those that fit the offer count. */
  readonly demands: SpecState;
  /** For a divergence, how many steps at the end form the loop. */
  readonly loop?: number;
}

export class FinerSearch {
  readonly matches: FinerNormalForm;
  private readonly performed = new Set<number>();
  private readonly counts = new Counts();
  private readonly pairs = new StateIndex(2);
  /** For each pair, the one before it and the event between them. */
  private readonly links = new IntList();
  private readonly pair = new Int32Array(2);
  private readonly divergences?: Divergences;
  /** Whether an offer narrows the match for the rest of the run, or only for the next event. */
  private readonly remembers: boolean;

  constructor(
    specification: Lts,
    private readonly implementation: Lts,
    model: FinerModel,
    private readonly budget: Budget,
  ) {
    this.remembers = model.startsWith('R');
    if (model.endsWith('D'))
      this.divergences = new Divergences((state) => implementation.hiddenTargets(state));
    this.matches = new FinerNormalForm(specification, this.divergences ? 'FD' : 'F');
    this.reach(0, 0, NONE, TAU);
  }

  *run(): Task<Answer<Exhaustion, Mismatch>> {
    const { pairs, counts, performed } = this;
    let index = 0;
    let plyEnd = 1;
    const step = (): Mismatch | 'exhausted' | undefined => {
      if (index === pairs.size) return 'exhausted';
      if (index === plyEnd) {
        counts.depth++;
        plyEnd = pairs.size;
      }
      poll();
      try {
        const mismatch = this.expand(index);
        if (mismatch) return mismatch;
      } catch (error) {
        throw error instanceof ScriptError ? new FaultAfter(error, this.pathTo(index).events) : error;
      }
      index++;
      this.budget.requireStates(pairs.size);
      return undefined;
    };
    const ending = yield* gauged(counts, stepping(step));
    return ending === 'exhausted'
      ? holds({ performed }, counts.statistics)
      : fails(ending, counts.statistics);
  }

  private expand(index: number): Mismatch | undefined {
    const { implementation, matches, divergences } = this;
    const state = this.pairs.states.data[2 * index];
    const subset = this.pairs.states.data[2 * index + 1];
    const all = matches.demands(subset);
    if (all.chaotic) return undefined;
    const offer = matches.offers.of(implementation, state);
    if (offer === NONE && divergences?.has(state)) {
      const { path, loop } = divergences.lasso(state);
      const { states, events } = this.pathTo(index);
      return {
        kind: 'divergence',
        demands: all,
        loop,
        states: states.concat(path),
        events: events.concat(path.map(() => TAU)),
      };
    }
    const narrowed = offer === NONE ? subset : matches.within(subset, offer);
    if (narrowed === NONE) return { kind: 'refusal', demands: all, ...this.pathTo(index) };
    const fitting = matches.demands(narrowed);
    const first = implementation.firstOf(state);
    const end = implementation.endOf(state);
    const { pairs } = implementation;
    this.counts.transitions += (end - first) / 2;
    charge(COSTS.listed * (end - first));
    for (let i = first; i < end; i += 2) {
      const event = pairs[i];
      if (event !== TAU && !fitting.next.has(event)) return this.unmatched(index, all, fitting);
      this.performed.add(event);
      const next = event === TAU ? subset : (this.remembers ? fitting : all).next.get(event)!;
      this.reach(pairs[i + 1], next, index, event);
    }
    return undefined;
  }

  /** Blames the least event that no matching state can do, or else the least that none which fits the offer can. */
  private unmatched(index: number, all: SpecState, fitting: SpecState): Mismatch {
    const { states, events } = this.pathTo(index);
    const steps: [event: number, target: number][] = [];
    this.implementation.forEachEdge(states.at(-1)!, (event, target) => {
      if (event !== TAU && !fitting.next.has(event)) steps.push([event, target]);
    });
    steps.sort(([a], [b]) => compareEvents(a, b));
    const forbidden = steps.find(([event]) => !all.next.has(event));
    const [event, target] = forbidden ?? steps[0];
    const path = { states: [...states, target], events: [...events, event] };
    return forbidden
      ? { kind: 'trace', demands: all, ...path }
      : { kind: 'revival', demands: fitting, ...path };
  }

  private reach(state: number, subset: number, from: number, event: number): void {
    const { pair, pairs, links } = this;
    pair[0] = state;
    pair[1] = subset;
    if (2 * pairs.add(pair, 0) < links.length) return;
    links.push(from);
    links.push(event);
    this.counts.states = pairs.size;
  }

  private pathTo(last: number): Path {
    const states: number[] = [];
    const events: number[] = [];
    for (let index = last; index !== NONE; index = this.links.data[2 * index]) {
      states.push(this.pairs.states.data[2 * index]);
      if (index > 0) events.push(this.links.data[2 * index + 1]);
    }
    return { states: states.reverse(), events: events.reverse() };
  }
}
