/** Tries lumping now and then as the states of a process are listed, with work in proportion to the listing's. */
import { threshold } from '../../csp/base/tuning.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Network } from '../network/network.js';
import { ComponentGraphs } from './component-graphs.js';
import { LateGraph } from './late-graph.js';
import { lump, type Lumps, type Visibility } from './lumping.js';

const FIRST_TRY = threshold('search: states before lumping is tried', 60_000, [1, 5]);
const GROWTH = 8;
/**
 * The effort that goes into tabulating components, in states of the listing. A component may have far more states alone than the
 * whole ever reaches, so beyond the least it is a small share, or so much for each state of a component that has been reached.
 */
const EFFORT = { least: 50_000, share: 0.03, perReached: 12 };

export class LumpingTrials {
  private nextTry = FIRST_TRY.value;

  /** With no `process`, the components that were there at the start stay as they are. */
  constructor(
    private readonly process: Process | undefined,
    /** It is told whether the network is known to be static, and so to have no fault. */
    private readonly visibility: (isStatic: boolean) => Visibility,
  ) {}

  /** Hears the number of states so far. It answers at most once, when it is worth starting again. */
  lumpsAt(states: number, network: Network): Lumps | undefined {
    if (states < this.nextTry) return undefined;
    const effort = Math.max(EFFORT.least, EFFORT.share * states, EFFORT.perReached * network.terms);
    const graphs = this.process && new ComponentGraphs(this.process, Math.min(states, effort));
    const lumps = lump(graphs, new LateGraph(network, states), this.visibility(graphs?.isStatic ?? false));
    this.nextTry = lumps || graphs?.isFinal ? Infinity : GROWTH * states;
    return lumps;
  }
}
