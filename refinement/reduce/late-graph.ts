/** The transition system of the components that a search has started late, all together and as far as an allowance goes. */
import { collecting } from '../../csp/base/diagnostic.js';
import { within } from '../../csp/base/interrupts.js';
import { Numbering } from '../../csp/base/numbering.js';
import { holdsParallel } from '../../csp/semantics/operation.js';
import {
  OMEGA,
  Process,
  type Transition,
  transitionsOf,
  withoutRepeats,
} from '../../csp/semantics/process.js';
import { IntList } from '../lts/int-list.js';
import type { Network } from '../network/network.js';
import type { Slot } from '../network/slot.js';
import { tabulationAllowance } from './component-graphs.js';

/** It answers nothing for a state that has ended, is faulty, or is or starts a network. */
function sequentialTransitionsOf(term: Process): readonly Transition[] | undefined {
  if (term === OMEGA || holdsParallel(term)) return undefined;
  const transitions = collecting([], () => withoutRepeats(transitionsOf(term)));
  return transitions?.some(({ target }) => holdsParallel(target)) ? undefined : transitions;
}

export class LateGraph {
  readonly terms: readonly Process[];
  /** For each late component, the states that the search has given it. */
  readonly held: number[][];
  readonly starts: Int32Array;
  readonly pairs: Int32Array;
  private readonly known = new Set<number>();

  /** It works in proportion to the states of the search. */
  constructor(network: Network, states: number) {
    const numbering = new Numbering<Process>();
    const terms = (this.terms = numbering.values);
    this.held = (network.tables.fields as Slot[])
      .filter((slot) => slot.generation > 0 && !slot.chase && slot.isComponent)
      .map(({ contents }) =>
        contents.flatMap((each) => (each instanceof Process ? [numbering.number(each)] : [])),
      );
    const starts = new IntList();
    const pairs = new IntList();
    const allowance = tabulationAllowance(states);
    within(allowance.work, () => {
      for (let state = 0; state < Math.min(terms.length, allowance.terms); state++) {
        const term = terms[state];
        const transitions = sequentialTransitionsOf(term);
        starts.push(pairs.length / 2);
        if (transitions) this.known.add(state);
        for (const { event, target } of transitions ?? []) {
          pairs.push(event);
          pairs.push(numbering.number(target));
        }
      }
    });
    while (starts.length <= terms.length) starts.push(pairs.length / 2);
    this.starts = starts.view();
    this.pairs = pairs.view();
  }

  /** Whether a state's transitions are all here. Any other must be taken to be like no state but itself. */
  isKnown(state: number): boolean {
    return this.known.has(state);
  }
}
