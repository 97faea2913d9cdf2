/** Tabulates the components of a network by themselves, as far as an allowance goes. Reductions start from this. */
import { groupBy } from '../../csp/base/grouping.js';
import { within } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { type Process, transitionsOf } from '../../csp/semantics/process.js';
import { Graph } from '../lts/graph.js';
import { isFixed, Network } from '../network/network.js';
import type { Offer, Slot, SyncRule } from '../network/slot.js';
import { ALLOWANCES } from '../scheduler/weights.js';

export interface ComponentGraph {
  readonly slot: Slot;
  /** The component's transition system. Its `origins` give each state's value in the slot. */
  readonly graph: Graph;
  /** The values whose transitions cannot be worked out, and so are left out of the graph. */
  readonly faulty: ReadonlySet<number>;
}

const TURN = threshold('search: states of a component tabulated in one turn', 256, [3]);

/**
 * How many states of the search pay for one of a component. That costs about as much as a hundred, but most are needed
 * anyway.
 */
const STATES_PER_TERM = 3;
/**
 * The work of tabulating that each state of the search pays for. A row may have hundreds of transitions, or cost more and
 * more.
 */
const WORK_PER_STATE = 500;
const LEAST_WORK = 3_000_000;
const MOST_TERMS = threshold('search: most states tabulated for reductions', 300_000, [10]);

/** How many states of components, and how much work on them, a search of some size pays for. */
export function tabulationAllowance(states: number): { terms: number; work: number } {
  return {
    terms: Math.min(MOST_TERMS.value, states / STATES_PER_TERM),
    work: LEAST_WORK + WORK_PER_STATE * states,
  };
}

export class ComponentGraphs {
  readonly network: Network;
  /** The components that were there from the start, are sequential, were tabulated in full, and are beneath no chase. */
  readonly components: ComponentGraph[];
  /** Whether `components` has every component, with no fault, under a fixed shell of parallel, hiding and renaming. */
  readonly isStatic: boolean;
  /** Whether a larger search would have no more tabulated. */
  readonly isFinal: boolean;
  private uses?: Map<Offer, [Offer, SyncRule][]>;

  /** Tabulates a process's components, with work in proportion to the states of the search that they serve. */
  constructor(process: Process, states: number) {
    const { terms: allowance, work } = tabulationAllowance(states);
    const { tables } = (this.network = new Network(process));
    const slots = [...tables.fields] as Slot[];
    const leaves = slots.filter(
      (slot) => slot.parent && !slot.chase && slot.generation === 0 && slot.shapes.size === 0,
    );
    const progress = leaves.map((slot) => ({ slot, done: 0, faulty: new Set<number>(), isCostly: false }));
    const isFinished = ({ slot, done }: (typeof progress)[number]): boolean => done === slot.count;
    // Taking turns keeps an infinite component from using up the share of the others.
    const takeTurns = (): void => {
      const isOpen = (each: (typeof progress)[number]): boolean => !isFinished(each) && !each.isCostly;
      for (let spent = 0; spent < allowance && progress.some(isOpen);) {
        for (const each of progress) {
          for (const last = each.done + TURN.value; each.done < last && isOpen(each); spent++) {
            const written = within(ALLOWANCES.rowAhead, () => each.slot.fillAhead(each.done));
            if (written?.value === false) each.faulty.add(each.done);
            if (written) each.done++;
            else each.isCostly = true;
          }
        }
      }
    };
    const isAffordable = within(work, takeTurns) !== undefined;
    this.components = progress
      .filter((each) => isFinished(each) && each.slot.shapes.size === 0)
      .map(({ slot, faulty }) => ({ slot, faulty, graph: graphOf(slot, faulty) }));
    const operators = slots.flatMap((slot) => [...slot.shapes.keys()]);
    this.isStatic =
      operators.length > 0 &&
      !this.network.rules.canFail &&
      operators.every(isFixed) &&
      this.components.filter(({ faulty }) => faulty.size === 0).length === slots.length - operators.length &&
      (tables.fields as Slot[]).every((slot) => slot.generation === 0);
    this.isFinal = this.isStatic || (allowance === MOST_TERMS.value && isAffordable);
  }

  /** The synchronisations that an offer takes part in. */
  usesOf(offer: Offer): SyncRule[] {
    const offers = (): Offer[] =>
      (this.network.tables.fields as Slot[]).flatMap((slot) => [...slot.offers.values()]);
    this.uses ??= groupBy(
      offers().flatMap(({ rules }) =>
        rules.flatMap((rule) => rule.parts.map((part): [Offer, SyncRule] => [part, rule])),
      ),
      ([part]) => part,
    );
    return (this.uses.get(offer) ?? []).map(([, rule]) => rule);
  }
}

function graphOf(slot: Slot, faulty: ReadonlySet<number>): Graph {
  return Graph.build(0, (value, add) => {
    if (!faulty.has(value))
      for (const { event, target } of transitionsOf(slot.contents[value] as Process))
        add(event, slot.valueFor(target));
  });
}
