/** The vocabulary in which memory models are written. A model states its axioms, and the solver does the rest. */
import { groupBy } from '../../../csp/base/grouping.js';
import {
  isRead,
  isWrite,
  type Execution,
  type Filter,
  type MemoryOperation,
  type Origin,
} from '../execution.js';
import { Solver } from './solver.js';

/** A place in the order for each of some operations. Models with several views have several for one operation. */
export class View {
  readonly nodes = new Map<MemoryOperation, number>();
  /** The operations that belong in a witness. */
  shown: Filter = () => true;

  constructor(readonly name: string) {}

  at(op: MemoryOperation): number {
    return this.nodes.get(op)!;
  }

  all(filter: Filter): MemoryOperation[] {
    return [...this.nodes.keys()].filter(filter);
  }
}

/** Axioms that can be met or not by themselves. A model allows an execution if all of its groups can be met. */
export type AxiomGroup = (axioms: Axioms) => void;
export type AxiomaticModel = (execution: Execution) => AxiomGroup[];

export class Axioms {
  readonly solver = new Solver();
  readonly views: View[] = [];
  readonly operationAt: MemoryOperation[] = [];
  readonly viewAt: View[] = [];
  private readonly origins = new Map<MemoryOperation, Origin>();
  private readonly listeners = new Map<MemoryOperation, ((origin: Origin) => void)[]>();

  constructor(readonly execution: Execution) {}

  /** Gives each operation a new node, or the one that `shared` answers. */
  view(
    name: string,
    operations: readonly MemoryOperation[],
    shared?: (op: MemoryOperation) => number | undefined,
  ): View {
    const view = new View(name);
    for (const op of operations) {
      const node = shared?.(op) ?? this.solver.order.node();
      view.nodes.set(op, node);
      this.operationAt[node] ??= op;
      this.viewAt[node] ??= view;
    }
    this.views.push(view);
    return view;
  }

  before(from: number | undefined, to: number | undefined, rule: string): void {
    if (from !== undefined && to !== undefined) this.solver.order.add(from, to, rule);
  }

  /** Within a processor, each `earlier` operation stays before each `later` one that follows it. */
  keep(view: View, earlier: Filter, later: Filter, rule: string, scope?: 'same address'): void {
    const frontiers = new Map<string, MemoryOperation[]>();
    for (const op of view.nodes.keys()) {
      const key = scope ? `${op.processor}\n${op.address}` : op.processor;
      if (!frontiers.has(key)) frontiers.set(key, []);
      const frontier = frontiers.get(key)!;
      if (later(op)) for (const other of frontier) this.before(view.at(other), view.at(op), rule);
      if (earlier(op) && later(op)) frontier.length = 0;
      if (earlier(op)) frontier.push(op);
    }
  }

  /** States what follows from where a read got its value. */
  whenReadFrom(read: MemoryOperation, then: (origin: Origin) => void): void {
    if (!this.listeners.get(read)?.push(then)) this.listeners.set(read, [then]);
  }

  /** Puts each pair in some order in a view, and states what follows when `a` is first. See `Consequence`. */
  whenBefore(
    view: View,
    as: MemoryOperation[],
    bs: MemoryOperation[],
    then: (a: MemoryOperation, b: MemoryOperation) => boolean,
    total = true,
  ): void {
    const { operationAt } = this;
    this.solver.whenBefore(
      as.map((op) => view.at(op)),
      bs.map((op) => view.at(op)),
      (a, b) => then(operationAt[a], operationAt[b]),
      total,
    );
  }

  /** All views put the members of each group in the same order. */
  agree(views: readonly View[], groups: Iterable<MemoryOperation[]>, rule: string): void {
    const everywhere = (a: MemoryOperation, b: MemoryOperation): boolean =>
      views.every((view) => (this.before(view.at(a), view.at(b), rule), true));
    for (const group of groups) for (const view of views) this.whenBefore(view, group, group, everywhere);
  }

  /**
   * Each read returns the latest write before it. With `forwarding`, it also sees its processor's earlier
   * writes wherever they stand. An atomic operation has one place in the order, so nothing parts its halves.
   */
  serialise(
    view: View,
    { reads = isRead, forwarding = false }: { reads?: Filter; forwarding?: boolean } = {},
  ): void {
    const { order } = this.solver;
    for (const accesses of groupBy(
      view.all((op) => isWrite(op) || (isRead(op) && reads(op))),
      (op) => op.address,
    ).values()) {
      const writes = accesses.filter(isWrite);
      const readers = new Map(writes.map((write): [MemoryOperation, MemoryOperation[]] => [write, []]));
      const ownLatest = new Map<string, MemoryOperation>();
      for (const op of accesses) {
        const own = ownLatest.get(op.processor);
        if (isWrite(op)) ownLatest.set(op.processor, op);
        if (isRead(op) && reads(op)) {
          this.whenReadFrom(op, (origin) => {
            if (!origin) {
              if (own && forwarding)
                this.before(view.at(own), view.at(op), 'a processor sees its own writes');
              for (const write of writes)
                this.before(
                  view.at(op),
                  view.at(write),
                  'it reads the initial value, which this write replaces',
                );
              return;
            }
            if (!forwarding || origin !== own)
              this.before(view.at(origin), view.at(op), 'the read returns this write');
            if (forwarding && own)
              this.before(
                view.at(own),
                view.at(origin),
                `${op.text} follows the first and returns the second`,
              );
            readers.get(origin)!.push(op);
            this.solver.onUndo(() => readers.get(origin)!.pop());
            order.changed.add(view.at(origin));
          });
        }
      }
      this.whenBefore(view, writes, writes, (first, second) => {
        for (const read of readers.get(first)!)
          this.before(view.at(read), view.at(second), `it reads ${first.text}, which this write replaces`);
        return true;
      });
      const precedesOrigin = (write: MemoryOperation, read: MemoryOperation): boolean => {
        const origin = this.origins.get(read);
        if (!origin || origin === write) return false;
        if (!order.reaches(view.at(write), view.at(origin)))
          this.before(
            view.at(write),
            view.at(origin),
            `${read.text} follows the first and returns the second`,
          );
        return true;
      };
      this.whenBefore(view, writes, accesses.filter(isRead), precedesOrigin, false);
    }
  }

  /** Draws what follows with no choice made, and says whether there is still no cycle. */
  deduce(): boolean {
    const { solver, execution } = this;
    solver.order.seal();
    // Taking reads roughly in order of time keeps each update of the order local.
    const progress = new Map(
      [...execution.threads.values()].flatMap((thread) =>
        thread.map((op, i): [MemoryOperation, number] => [op, i / thread.length]),
      ),
    );
    for (const read of [...this.listeners.keys()].sort((a, b) => progress.get(a)! - progress.get(b)!)) {
      const origins = execution.originsOf(read);
      if (origins.length === 1) this.readFrom(read, origins[0]);
      else
        solver.choices.push(() =>
          this.origins.has(read) ? undefined : origins.map((origin) => () => this.readFrom(read, origin)),
        );
    }
    this.operationAt.forEach((_, node) => solver.order.changed.add(node));
    return solver.propagate();
  }

  private readFrom(read: MemoryOperation, origin: Origin): void {
    this.origins.set(read, origin);
    this.solver.onUndo(() => this.origins.delete(read));
    for (const listener of this.listeners.get(read)!) listener(origin);
  }
}

export function writesByAddress({ operations }: Execution): MemoryOperation[][] {
  return [...groupBy(operations.filter(isWrite), (op) => op.address).values()];
}
