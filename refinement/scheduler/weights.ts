/**
 * Every figure that decides who gets the work: the shares of the methods, and what each kind of step costs. The unit is
 * that of `csp/base/interrupts.ts`, so 30 million are about a second. No verdict depends on any of them. The costs were
 * fitted to the times that `npm run bench -- defaults` measures.
 */
import { threshold } from '../../csp/base/tuning.js';

const M = 1_000_000;

/** A method's claim on the work of its portfolio. */
export interface Share {
  readonly weight: number;
  /** How much work a method of weight 1 does before this one starts. */
  readonly delay?: number;
  /** Work that it may do at its start, ahead of its share. */
  readonly credit?: number;
  /** For a method that might go on for ever, such as one that can only refute: the most work that it gets once no other kind is left. */
  readonly encore?: number;
}

/** The least length of a turn. A shorter one would spend its time on refilling the processor's caches. */
export const TURN = threshold('scheduler: length of a turn', 1 * M, [30, 300, 3000]);
/** How far past its turn a step may run before it is first cut off. */
export const LEAST_OVERRUN = threshold('scheduler: overrun before a step is cut off', 3 * M, [1, 40, 2000]);
/** A step that was cut off gets so many times the work that it lost. */
export const RETRY_GROWTH = 3;
/** Every weight is raised to this power. Below 0 it favours the methods that seldom answer first. */
export const FAVOUR = threshold('scheduler: power of the weights', 1, [1, 0, -1]);
/** A factor on every delay and credit. */
export const DELAYS = threshold('scheduler: factor on delays and credits', 1, [0, 0.0002]);
/** To close a task that holds fewer bytes than this would not be worth its work. */
export const LEAST_RELIEF = threshold('scheduler: bytes that are worth closing a task for', 8 * 2 ** 20, [0]);

export const SHARES = {
  lone: { weight: 1 },
  /** A method that starts only once the others have declined. */
  lastResort: { weight: 1, delay: 1e18 },

  // One question to the engines.
  explicit: { weight: 1 },
  symbolic: { weight: 0.8, delay: 8 * M },
  /** The symbolic engine uses no symmetry, so it starts later if the user has asked for that. */
  symbolicBesideSymmetry: { weight: 0.15, delay: 30 * M },
  randomRuns: { weight: 0.05, delay: 15 * M, credit: 2 * M, encore: 15 * M },

  // Within the symbolic engine.
  firstOrder: { weight: 1 },
  otherOrders: { weight: 0.2, delay: 12 * M },
  saturation: { weight: 1 },
  breadthFirst: { weight: 1 / 12 },

  // Trace refinement.
  wholeNetwork: { weight: 1 },
  someComponents: { weight: 0.15, delay: 12 * M, credit: 2 * M },

  // The states of a component that is to be left out.
  componentAlone: { weight: 1 },
  componentInContext: { weight: 0.5, delay: 2 * M },
  moreNeighbours: { weight: 0.3, delay: 6 * M },

  // A check with a larger allowance for its compressions, and the same if an earlier check was quicker without them.
  round: { weight: 1, delay: 3 * M },
  unprofitableRound: { weight: 1, delay: 30 * M },

  // Consistency.
  provers: { weight: 1 },
  commitLogs: { weight: 1 },
  /** Each commit point starts this much after the one before. */
  nextCommitPoint: { weight: 1, delay: 2 * M },
  localLogs: { weight: 1 },
  /** Once one processor is proved: the others in turn, and a check that they are all like it. */
  otherProcessors: { weight: 1 },
  likeProcessors: { weight: 2, delay: 3 * M, encore: 30 * M },
  wholeLogs: { weight: 1, delay: 8 * M },
  linearization: { weight: 0.5, delay: 1 * M, credit: 2 * M },
  unambiguousExecutions: { weight: 0.08, delay: 8 * M, credit: 3 * M },
  randomExecutions: { weight: 0.2, delay: 9 * M, credit: 6 * M, encore: 40 * M },
  smallGroups: { weight: 0.08, delay: 10 * M, credit: 3 * M, encore: 40 * M },
  viewWindows: { weight: 0.1, delay: 11 * M },
  shortExecutions: { weight: 0.04, delay: 25 * M, credit: 2 * M },

  // A claim for every size.
  everySize: { weight: 1 },
  failingSize: { weight: 0.3, credit: 3 * M, encore: 150 * M },
  /** Each size starts this much after the one before, or when that ends. */
  nextSize: { weight: 1, delay: 15 * M },
  spareIdentities: { weight: 1 },
  views: { weight: 0.5, delay: 5 * M },
} satisfies Record<string, Share>;

/** Factors on those weights, for when there is evidence on how a method is doing. */
export const PROMISE = {
  /** The symbolic engine, when it finds states so many times as fast as the explicit one, or so many times as slowly. */
  symbolicAhead: { lead: 8, factor: 6 },
  symbolicBehind: { lead: 3, factor: 0.5 },
  /** The same, if it is not ahead once it has listed so many states of networks. The explicit engine does that far faster. */
  symbolicListing: { states: 1000, factor: 0.1 },
  /** Random runs, once the explicit engine has searched deeper than they go. */
  runsOvertaken: 0.05,
  /** Breadth first beside saturation, once a variable has so many values that it may be infinite. */
  endlessVariable: 12,
  /** Logs of single processors, once one is proved, and once they keep most of the network. */
  localProved: 8,
  localBloated: 0.1,
  /** Bounding a component beside its neighbours, if that bounded the last component, and if it did not. */
  contextWon: 16,
  contextLost: 0.1,
  /** The methods that only refute, once no commit log fits. */
  noLogFits: 2.5,
  /** A proof for every size by the logs on some channel, once those have proved one size. */
  fittingLogs: 8,
  /** The same, for each snapshot that alarms have called for beyond those of that proof. */
  excessSnapshot: 0.4,
};

/** What some steps cost beside the polls that they make. */
export const COSTS = {
  /** A transition or a state of a component, with its tabulation and its share of the garbage. */
  row: 100,
  /** A transition that another method has already worked out. */
  rememberedRow: 25,
  /** A transition in a row of a specification. */
  specificationRow: 10,
  /** A packed state that is stored, and each of its fields when it is expanded. */
  state: 7,
  field: 0.55,
  /** A transition between packed states, and each word of its target. */
  transition: 0.45,
  word: 0.35,
  /** Each field of a state whose representative is chosen. */
  representative: 0.6,
  /** A transition or a share in a vector that is compared with its image under a swap. */
  match: 10,
  /** A ply of the explicit engine, however narrow. */
  ply: 50,
  /** A packed state or transition, in a look for a cycle of hidden steps. */
  hiddenLoop: 5,
  /** The same in the sieve that comes before that look. */
  sieve: 1,
  /** A transition of a system that is listed, or of a random run. */
  listed: 4,
  /** A look in the cache of the diagrams that misses, and a new node. Each edge costs a unit. */
  diagramCall: 5,
  diagramNode: 8,
  /** A component's share in a synchronisation vector. */
  vector: 10,
  /** Each action of a network, when a search of some of its components is set up. */
  projection: 100,
  /** A node of the decision tree of an invariant. */
  decision: 200,
  /** A state of a memory machine that is looked at, and one that is made. */
  machineVisit: 15,
  machineStep: 100,
  /** In a proof for every size: a move of a skeleton, a rule that is tried on a view, and a view that a step leads to. */
  flattenedMove: 400,
  viewRule: 30,
  viewStep: 250,
  /** Each operation of an execution that is put to the exact test. */
  operation: 50,
};

/** The most work that goes into things which no verdict needs. */
export const ALLOWANCES = {
  /** A remark that needs no search, and one that does. */
  remark: 4 * M,
  remarkBySearch: 40 * M,
  /** Counting the states of a process that is already proved deterministic. */
  counting: 100 * M,
  /** One row that is written ahead of need, and all of them. */
  rowAhead: 1 * M,
  rowsAhead: 12 * M,
  /** Each row of a batch that is written ahead of a narrow search. */
  rowInBatch: 2000,
  /** Cutting steps out of a random run, and then the other methods' search for a shortest one. */
  shrinking: 15 * M,
  shortening: 15 * M,
};
