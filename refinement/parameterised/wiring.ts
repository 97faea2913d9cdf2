/**
 * Splits a generic process into the components that all nodes share, and those of which each node has a copy. A *node* is what a
 * replicated parallel makes for one anonymous identity.
 */
import { cut } from '../../csp/base/diagnostic.js';
import { poll } from '../../csp/base/interrupts.js';
import { type GenericInstance, type Identity, Replicated } from '../../csp/generic/instance.js';
import { blindOf, identitiesIn, type Outline } from '../../csp/generic/outline.js';
import { Operation, type Operator } from '../../csp/semantics/operation.js';
import { Linked } from '../../csp/semantics/parallel.js';
import { describe, type Process } from '../../csp/semantics/process.js';
import { Renaming } from '../../csp/semantics/relabelling.js';
import { isFixed } from '../network/network.js';
import { Declined } from '../scheduler/task.js';
import type { Family } from './family.js';

/** The most identities of one sort that the operators of a network are tried with. */
const MOST_IDENTITIES = 16;

export interface Leaf {
  /** Its place in `Wiring.kinds`, which its copies in other nodes share. */
  readonly kind: number;
  readonly owner?: Identity;
  readonly name: string;
  readonly outline: Outline;
}

export interface Junction {
  readonly operator: Operator;
  readonly operands: readonly (Junction | Leaf)[];
  readonly owner?: Identity;
}

export class Wiring {
  readonly root: Junction | Leaf;
  /** The first component of each kind. */
  readonly kinds: Leaf[] = [];
  readonly nodeSorts = new Set<number>();
  /** How many operators range over nodes. Each may pick one node that the event does not name. */
  replications = 0;
  /** How many operators can bring other identities into a step. */
  renamings = 0;
  private readonly keys: string[] = [];
  private readonly counts = new Map<string, number>();

  private constructor(
    private readonly family: Family,
    readonly instance: GenericInstance,
    process: Process,
  ) {
    this.root = this.visit(process, '', undefined);
  }

  /** Wires an instance that is large enough to show every way in which components can meet, with some nodes to spare. */
  static of(family: Family, processIn: (instance: GenericInstance) => Process): Wiring {
    for (let counts = family.sorts.map(({ width }) => width + 1); ;) {
      if (Math.max(...counts) > MOST_IDENTITIES)
        throw new Declined('the network has too many operators over its nodes');
      const instance = family.instance(counts, true);
      const wiring = new Wiring(family, instance, processIn(instance));
      const needed = counts.map((count, sort) =>
        Math.max(count, wiring.mostNamed(sort) + (wiring.nodeSorts.has(sort) ? wiring.replications + 2 : 0)),
      );
      if (needed.every((count, sort) => count === counts[sort])) return wiring;
      counts = needed;
    }
  }

  /** The most identities of a sort that one step can treat differently from the rest. */
  mostNamed(sort: number): number {
    return (
      this.family.sorts[sort].arity * (1 + this.renamings) +
      (this.nodeSorts.has(sort) ? this.replications : 0)
    );
  }

  private visit(state: Process, label: string, owner: Identity | undefined): Junction | Leaf {
    poll();
    if (!(state instanceof Operation)) return this.leaf(state, label, owner);
    const { operator } = state;
    if (operator instanceof Replicated) {
      const drawn = operator.drawn.map((value) => this.family.outlines.of(value, this.instance));
      const owners = new Set([...(owner ? [owner] : []), ...drawn.flatMap(identitiesIn)]);
      if (owners.size > 1) throw new Declined('a component is made for each pair of identities');
      const [own] = owners;
      if (own) this.nodeSorts.add(own.sort);
      return this.visit(state.operands[0], `${label}/${drawn.map(blindOf)}`, own);
    }
    if (!isFixed(operator)) return this.leaf(state, label, owner);
    const operands = state.operands.map((operand) => this.visit(operand, label, owner));
    if (!owner && operands.some((operand) => operand.owner)) this.replications++;
    if (!owner?.index && (operator instanceof Renaming || operator instanceof Linked))
      this.renamings += operator instanceof Renaming ? operator.relations.length : 1;
    return { operator, operands, owner };
  }

  private leaf(state: Process, label: string, owner: Identity | undefined): Leaf {
    const place = `${label} ${owner?.index}`;
    const position = this.counts.get(place) ?? 0;
    this.counts.set(place, position + 1);
    const key = `${label} ${position}`;
    if (!this.keys.includes(key)) this.keys.push(key);
    const kind = this.keys.indexOf(key);
    const outline = this.family.outlines.of(state, this.instance);
    const leaf = { kind, owner, outline, name: cut(describe(state.role ?? state), 60) };
    if (blindOf((this.kinds[kind] ??= leaf).outline) !== blindOf(outline))
      throw new Error('two nodes of a generic network differ');
    return leaf;
  }
}
