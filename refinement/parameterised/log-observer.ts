/** The commit logs of all processors, as monitors. An anonymous processor's log is one more component of its node. */
import { spend } from '../../csp/base/interrupts.js';
import { type GenericInstance, Identity } from '../../csp/generic/instance.js';
import type { Data } from '../../csp/values/dots.js';
import { show } from '../../csp/values/value.js';
import type { LogBounds } from '../consistency/commit-log.js';
import type { CommitPoint } from '../consistency/commit-point.js';
import type { Subsets } from '../consistency/subsets.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { Declined } from '../scheduler/task.js';
import { COSTS } from '../scheduler/weights.js';
import type { Family, SplitValue } from './family.js';
import type { Hearing, Observer } from './observer.js';
import {
  addMove,
  type ComponentKind,
  type EventPattern,
  FRESH,
  NO_COLOUR,
  type Skeleton,
  type SkeletonRow,
} from './rows.js';
import { ITSELF, type RulePart, SHARED } from './synchronisations.js';

/** How many identities the instance of the logs has: a log's own processor and another, and values to spare. */
export const LOG_IDENTITIES = { processors: 2, values: 24 };

/** The identities in the fields of a memory. */
export class GenericMemory {
  readonly processorSort?: number;
  /** Each value, with its identity taken out. */
  readonly values: readonly SplitValue[];
  readonly valueSorts: ReadonlySet<number>;

  constructor(
    readonly family: Family,
    readonly instance: GenericInstance,
    readonly memory: MemoryInterface,
  ) {
    const sortsIn = (values: readonly SplitValue[]): Set<number> =>
      new Set(values.flatMap(({ identities }) => identities.map(({ sort }) => sort)));
    const [processors, addresses, values] = [memory.processors, memory.addresses, memory.values].map((some) =>
      some.map((value) => family.split(value, instance)),
    );
    const [sort, another] = sortsIn(processors);
    this.processorSort = sort;
    this.values = values;
    this.valueSorts = sortsIn(values);
    const isNested = processors.some(
      ({ identities }, i) => identities.length > 0 && identities[0] !== memory.processors[i],
    );
    if (sortsIn(addresses).size > 0)
      throw new Declined('a log keeps a value for each address, so the addresses must be fixed');
    if (another !== undefined || isNested)
      throw new Declined('the processors are not simply the identities of one range');
    if (this.valueSorts.has(sort) || values.some(({ identities }) => identities.length > 1))
      throw new Declined('a value holds a processor, or several identities');
    if (values[memory.initial].identities.length > 0)
      throw new Declined('the initial value needs naming, with :[initial]');
    if (memory.hasRequests && this.valueSorts.size > 0)
      throw new Declined('a memory with requests and replies is proved only for fixed values');
  }
}

/** The log of one processor, or of every anonymous one. A skeleton is a state whose values are the first of their sort. */
class LogKind implements ComponentKind {
  readonly name: string;
  readonly isOwned: boolean;
  readonly isMonitor = true;
  readonly initial: Skeleton;
  readonly initialColours: number[];
  private readonly owner: Identity[];
  private readonly skeletons = new Map<number, Skeleton>();
  private readonly states = new Map<Skeleton, { state: number; slots: Identity[] }>();
  private readonly indices: Map<string, number>;

  constructor(
    private readonly generic: GenericMemory,
    readonly processor: number,
    readonly log: Subsets,
  ) {
    const value = generic.memory.processors[processor];
    this.owner = value instanceof Identity ? [value] : [];
    this.isOwned = value instanceof Identity;
    this.name = `the log of ${show(value)}`;
    this.initialColours = [...generic.family.sorts.keys()];
    this.indices = new Map(
      generic.values.map(({ template, identities }, i) => [`${template} ${identities[0]?.index}`, i]),
    );
    this.initial = this.split(0).skeleton;
  }

  write(skeleton: Skeleton): SkeletonRow {
    const { family, instance } = this.generic;
    const { state, slots } = this.states.get(skeleton)!;
    const palette = this.initialColours;
    const limits = palette.map(() => 1);
    const row: SkeletonRow = {
      palette,
      sorts: palette,
      limits,
      isCounted: palette.map(() => false),
      populations: [limits],
      moves: new Map(),
      patterns: [],
      templates: new Set(),
      terminates: false,
    };
    for (const event of this.log.alphabet.keys()) {
      const { template, identities } = family.splitEvent(event, instance);
      const fresh = [...new Set(identities)].filter((each) => !slots.includes(each));
      const next = palette.map((sort) => slots.filter((each) => each.sort === sort).length);
      if (!fresh.every(({ sort, index }) => index === next[sort]++)) continue;
      spend(COSTS.flattenedMove);
      const reached = this.log.afterEvent(state, event);
      if (reached === undefined) continue;
      const after = this.split(reached);
      const codeOf = (each: Identity): number =>
        slots.includes(each) ? slots.indexOf(each) : FRESH + fresh.indexOf(each);
      const colours = Array<number>(FRESH + fresh.length).fill(NO_COLOUR);
      for (const each of [...slots, ...fresh])
        if (!after.slots.includes(each)) colours[codeOf(each)] = each.sort;
      addMove(
        row,
        { template, args: identities.map(codeOf) },
        {
          fresh: fresh.map(({ sort }) => sort),
          target: after.skeleton,
          sources: after.slots.map(codeOf),
          colours,
          cases: [{ population: limits, recolouring: palette.map((colour) => [colour]) }],
        },
      );
    }
    return row;
  }

  private split(reached: number): { skeleton: Skeleton; slots: Identity[] } {
    const { family, values, valueSorts } = this.generic;
    const slots = [...this.owner];
    const firsts = [...this.owner];
    const rename = (value: number): number => {
      const { template, identities } = values[value];
      const [identity] = identities;
      if (!identity) return value;
      if (!slots.includes(identity)) {
        slots.push(identity);
        firsts.push(Identity.of(identity.sort, firsts.filter(({ sort }) => sort === identity.sort).length));
      }
      return this.indices.get(`${template} ${firsts[slots.indexOf(identity)].index}`)!;
    };
    const state = valueSorts.size > 0 ? this.log.renamed(reached, rename) : reached;
    if (slots.length > FRESH) throw new Declined(`a log holds more than ${FRESH} values at once`);
    if (!this.skeletons.has(state)) {
      const skeleton = family.skeletons.add(slots.map(({ sort }) => sort));
      skeleton.palette.push(...this.initialColours);
      this.skeletons.set(state, skeleton);
      this.states.set(skeleton, { state, slots: firsts });
    }
    return { skeleton: this.skeletons.get(state)!, slots };
  }
}

export class LogObserver implements Observer {
  readonly kinds: LogKind[];

  constructor(
    private readonly generic: GenericMemory,
    point: CommitPoint,
    bounds: LogBounds,
  ) {
    this.kinds = generic.memory.processors.flatMap((value, processor) =>
      value instanceof Identity && value.index > 0
        ? []
        : [new LogKind(generic, processor, point.logOf(processor, bounds))],
    );
  }

  hear(event: EventPattern): Hearing {
    const { processorSort, family } = this.generic;
    const sorts = family.sortsOf(event.template);
    const processors = [...new Set(event.args.filter((_, i) => sorts[i] === processorSort))];
    const parts: RulePart[] = [];
    const others: RulePart[] = [];
    // An event of a memory names one processor.
    if (processors.length > 1) return { parts, others };
    this.kinds.forEach(({ isOwned, log }, kind) => {
      for (const owner of isOwned ? [...processors, ITSELF] : [SHARED]) {
        const concrete = this.eventFor(event, (variable) =>
          processors.includes(variable) ? Number(variable !== owner) : variable,
        );
        if (log.alphabet.has(concrete)) (owner === ITSELF ? others : parts).push({ ...event, kind, owner });
      }
    });
    return { parts, others };
  }

  /** An event of the logs' instance, or -1 if it is none of the memory's, given the index of the identity for each argument. */
  eventFor({ template, args }: EventPattern, indexOf: (arg: number, sort: number) => number): number {
    const { family, instance } = this.generic;
    const identities = family.sortsOf(template).map((sort, i) => Identity.of(sort, indexOf(args[i], sort)));
    return (family.join({ template, identities }, instance) as Data).event;
  }
}
