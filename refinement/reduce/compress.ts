/** The functions of CSPm that need the whole transition system of a process: compressions and watchdogs. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { within, workDone } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import type { COMPRESSIONS } from '../../csp/names/builtins.js';
import { eventNumber, TAU } from '../../csp/semantics/events.js';
import { describe, type Process } from '../../csp/semantics/process.js';
import { currentRound, PLAIN_ROUND, type Round } from '../../csp/semantics/rounds.js';
import { asSet } from '../../csp/values/sets.js';
import type { Value } from '../../csp/values/value.js';
import type { Growth, UnfinishedCompression } from '../budget/growth.js';
import { reporting } from '../budget/under-way.js';
import { type AddEdge, Graph } from '../lts/graph.js';
import { IntSet } from '../lts/grouping.js';
import { IntList } from '../lts/int-list.js';
import { minimalSets } from '../lts/list-index.js';
import { FlatSpecState } from '../lts/specification.js';
import { processOf } from '../lts/tabled.js';
import { ProcessLts } from '../network/process-lts.js';
import type { Representatives } from '../network/slot.js';
import { bank } from '../scheduler/turn.js';
import { strongQuotient } from './bisimulation.js';
import { diamond, factorLoops, TooLarge, weakQuotient } from './hidden-steps.js';
import { LumpingTrials } from './lumping-trials.js';
import type { Visibility } from './lumping.js';
import { NormalForm } from './normalise.js';

/** Limits past which a process is left uncompressed, since it may be infinite alone and yet finite in its context. */
const MAX_STATES = threshold('search: most states compressed', 5_000_000, [4]);
const MAX_TERMS = 1_200_000;
/** How long the name of a compression may be in a progress line or a note. */
const BRIEF = 48;

const RECOMPRESSED = path('search: a compression of a compression');
const LUMPED = path('compression: an operand lumped');
const SKIPPED = path('search: a compression of an operand known to be too large');

/** The graphs behind compressed processes, so that sbisim(diamond(P)) need not list the inner one again. */
const graphs = new WeakMap<Process, Graph>();

const operands = new WeakMap<Process, Process>();

/** The process that was compressed to give a state, or else the state itself. */
export function uncompressed(state: Process): Process {
  return operands.has(state) ? uncompressed(operands.get(state)!) : state;
}

/** Builds a graph on the subsets of a normal form, where `extra` makes a state with just some given edges. */
function overSubsets(
  edgesOf: (subset: number, add: AddEdge, extra: (edges: [number, number][]) => number) => void,
): Graph {
  const extras: [number, number][][] = [];
  return Graph.build(0, (state, add) => {
    const addEncoded: AddEdge = (event, target) => add(event, target < 0 ? 2 * ~target + 1 : 2 * target);
    if (state % 2 === 0) edgesOf(state / 2, addEncoded, (edges) => ~(extras.push(edges) - 1));
    else for (const [event, target] of extras[(state - 1) / 2]) addEncoded(event, target);
  });
}

function normal(graph: Graph, limit = MAX_TERMS): Graph {
  const form = new NormalForm(graph, 'F');
  const demands = new FlatSpecState();
  const { next, acceptances } = demands;
  const allowed = new IntSet();
  /** The states that show an acceptance have odd numbers. Each is here as a count and then its edges. */
  const extras = new IntList();
  const extraStarts = new IntList();
  const normalised = Graph.build(0, (state, add) => {
    if (state % 2 === 1) {
      const start = extraStarts.data[state >> 1];
      for (let i = 0; i < extras.data[start]; i++)
        add(extras.data[start + 2 * i + 1], extras.data[start + 2 * i + 2]);
      return;
    }
    if (form.size > limit) throw new TooLarge();
    demands.read(form, state >> 1);
    const divergent = form.diverges(state >> 1);
    allowed.clear();
    for (let i = 0; i < next.length; i += 2) {
      allowed.add(next.data[i]);
      add(next.data[i], 2 * next.data[i + 1]);
    }
    if (divergent) add(TAU, state);
    for (let at = 1; at < acceptances.length; at += acceptances.data[at] + 1) {
      const count = acceptances.data[at];
      const isImplied = 2 * count === next.length && !divergent;
      if (isImplied) continue;
      add(TAU, 2 * extraStarts.length + 1);
      extraStarts.push(extras.length);
      extras.push(count);
      for (let i = 1; i <= count; i++) {
        const event = acceptances.data[at + i];
        extras.push(event);
        extras.push(2 * next.data[2 * allowed.add(event) + 1]);
      }
    }
  });
  return strongQuotient(normalised);
}

/** The smaller of a weak quotient and its normal form. That is the least for many processes, but can be exponentially larger. */
function modelCompress(graph: Graph): Graph {
  const reduced = weakQuotient(diamond(graph), 'weak');
  try {
    const normalised = normal(reduced, 4 * reduced.size + 64);
    return normalised.size <= reduced.size ? normalised : reduced;
  } catch (error) {
    if (error instanceof TooLarge) return reduced;
    throw error;
  }
}

interface Compressor {
  readonly compress: (graph: Graph) => Graph;
  /** What must be kept of the operand, if its components may be lumped before it is listed. */
  readonly keeps?: Visibility;
}

const COMPRESSORS: Record<(typeof COMPRESSIONS)[number], Compressor | undefined> = {
  sbisim: { compress: strongQuotient, keeps: 'steps' },
  dbisim: { compress: (graph) => weakQuotient(graph, 'delay'), keeps: 'events' },
  wbisim: { compress: (graph) => weakQuotient(graph, 'weak'), keeps: 'events' },
  normal: { compress: normal, keeps: 'events' },
  lazynorm: { compress: normal, keeps: 'events' },
  diamond: { compress: diamond, keeps: 'events' },
  tau_loop_factor: { compress: factorLoops },
  model_compress: { compress: modelCompress, keeps: 'events' },
  explicate: { compress: (graph) => graph },
  // Every process is tabulated on demand already.
  lazyenumerate: undefined,
};

/** The least sets that share an event with each of some others. */
function hittingSets(sets: readonly (readonly number[])[]): number[][] {
  const grow = (hits: number[][], set: readonly number[]): number[][] =>
    minimalSets(
      hits.flatMap((hit) =>
        hit.some((event) => set.includes(event))
          ? [hit]
          : set.map((event) => [...hit, event].sort((a, b) => a - b)),
      ),
    );
  return sets.reduce(grow, [[]]);
}

/** Follows the specification on a set of events, and answers any other with the alarm. */
function watchdog(specification: Process, [watched, alarm]: readonly Value[], failures: boolean): Graph {
  const form = new NormalForm(new ProcessLts(specification), 'F');
  const events = asSet(watched).members.map(eventNumber);
  let barking: number | undefined;
  return overSubsets((subset, add, extra) => {
    const { next, acceptances = [] } = form.demands(subset);
    const after = (event: number): number =>
      next.get(event) ?? (barking ??= extra([[eventNumber(alarm), extra([])]]));
    for (const event of events) add(event, after(event));
    if (!failures) return;
    // An implementation refuses too much just when it refuses all of some hitting set, and the two then deadlock.
    const tests = hittingSets(acceptances);
    for (const test of tests) add(TAU, extra(test.map((event) => [event, after(event)])));
    if (tests.length === 0) add(TAU, subset);
  });
}

export function briefName(compression: string): string {
  return compression.length > BRIEF ? `${compression.slice(0, BRIEF - 2)}…)` : compression;
}

/** A compression that is being built. It keeps its listing when it is cut off, and so goes on from there. */
class Compression implements UnfinishedCompression {
  stage: UnfinishedCompression['stage'] = 'listing';
  states = 0;
  growth?: Growth;
  work = 0;
  private lts?: ProcessLts;
  private listed = 0;
  private representatives?: Representatives;
  private graph?: Graph;
  private readonly lumping?: LumpingTrials;

  constructor(
    readonly name: string,
    private readonly operand: Process,
    private readonly compressor: Compressor,
  ) {
    const keeps = (currentRound()?.number ?? PLAIN_ROUND) === PLAIN_ROUND ? undefined : compressor.keeps;
    this.lumping = keeps && new LumpingTrials(operand, () => keeps);
    this.graph = graphs.get(operand);
    if (this.graph) RECOMPRESSED.taken++;
  }

  /** Goes on building the compressed graph. It answers nothing if the work in all passes an allowance. */
  build(allowance: number): Graph | undefined {
    const before = workDone();
    try {
      return reporting(this, () => within(allowance - this.work, () => this.reduce())?.value);
    } finally {
      this.work += workDone() - before;
    }
  }

  private reduce(): Graph {
    const graph = (this.graph ??= this.list());
    this.lts = undefined;
    this.stage = 'reducing';
    this.states = graph.size;
    return this.compressor.compress(graph);
  }

  private list(): Graph {
    const lts = (this.lts ??= new ProcessLts(this.operand, undefined, this.representatives));
    this.growth = lts.growth;
    while (this.listed < lts.size) {
      lts.firstOf(this.listed);
      this.listed++;
      this.states = lts.size;
      if (lts.size > MAX_STATES.value || lts.terms > MAX_TERMS) throw new TooLarge();
      bank();
      const lumps = this.lumping?.lumpsAt(lts.size, lts.network);
      if (!lumps) continue;
      LUMPED.taken++;
      this.representatives = lumps.representatives;
      this.lts = undefined;
      this.listed = 0;
      return this.list();
    }
    return Graph.of(lts);
  }
}

/** For each round, its compressions that have been cut off, by name and operand. */
const underWay = new WeakMap<Round, Map<string, Compression>>();

export function transform(name: string, process: Process, args: readonly Value[]): Process {
  const label = `${name}(${describe(process).slice(0, 200)})`;
  if (name.endsWith('watchdog'))
    return processOf(watchdog(process, args, name === 'failure_watchdog'), label);
  const compressor = COMPRESSORS[name as keyof typeof COMPRESSORS];
  if (!compressor) return process;
  const round = currentRound();
  if (round?.tooLarge.has(process)) {
    SKIPPED.taken++;
    return process;
  }
  const unfinished = (round && underWay.get(round)) ?? new Map<string, Compression>();
  if (round) underWay.set(round, unfinished);
  const key = `${name} ${process.id}`;
  const compression = unfinished.get(key) ?? new Compression(briefName(label), process, compressor);
  unfinished.set(key, compression);
  let graph: Graph | undefined;
  try {
    graph = round?.cannotAfford(label) ? undefined : compression.build(round?.allowance ?? Infinity);
    if (!graph) round!.omit(label, process);
  } catch (error) {
    // A fault counts only if the whole system gets there, so it is left for the search to meet.
    if (!(error instanceof TooLarge || error instanceof ScriptError)) throw error;
  }
  unfinished.delete(key);
  if (!graph) return process;
  if (round) round.costliest = Math.max(round.costliest, compression.work);
  const compressed = processOf(graph, label);
  graphs.set(compressed, graph);
  operands.set(compressed, process);
  return compressed;
}
