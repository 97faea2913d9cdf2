/**
 * Covers every size of some constants. One proof does for all sizes from some point up. Each smaller value of each constant is a
 * case of its own, in which the other constants are again generic.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { genericityOf, type IdentitySort } from '../../csp/generic/genericity.js';
import type { Program } from '../../csp/program/program.js';
import type { Assertion, Binding } from '../../csp/syntax/tree.js';
import type { Budget } from '../budget/budget.js';
import { snapshotsOf } from '../consistency/bounds.js';
import type { Witness } from '../consistency/witness.js';
import { Declined, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { genericClaimOf } from './claims.js';
import { Family } from './family.js';
import { type GenericProof, Prover, wiringOf } from './proof.js';
import type { SizeVector } from './sizes.js';

/** A proof for the sizes at which the `fixed` constants have their values, and each other is at least its `least`. */
export interface ProvedCase {
  readonly fixed: ReadonlyMap<Binding, number>;
  readonly sorts: readonly IdentitySort[];
  readonly least: readonly number[];
  readonly proof: GenericProof;
}

export class Cases {
  readonly proved: ProvedCase[] = [];
  /** The sizes that no proof covers, each of which needs a plain check. */
  readonly uncovered: SizeVector[] = [];
  /** What has stood in the way of some method, in the order in which it was met. */
  readonly obstacles: (ScriptError | Declined)[] = [];
  private readonly fitting = new Map<string, number>();
  private readonly constants: Binding[];
  private readonly seen = new Set<string>();

  constructor(
    private readonly assertion: Assertion,
    private readonly program: Program,
    private readonly budget: Budget,
  ) {
    this.constants = assertion.forAll!.map(({ binding }) => binding!);
  }

  /** Hears what has proved one size, since the same is likely to prove all. */
  favour(witness: Witness | undefined): void {
    if (witness?.kind !== 'commit log') return;
    const snapshots = snapshotsOf({ ...witness, keepsOldSnapshot: witness.holds === true });
    this.fitting.set(witness.commit, Math.max(snapshots, this.fitting.get(witness.commit) ?? 0));
  }

  /** Answers whether every case is either proved or listed as `uncovered`. */
  *cover(fixed: ReadonlyMap<Binding, number> = new Map()): Task<boolean> {
    const { constants, seen } = this;
    const sizes = constants.map((constant) => fixed.get(constant)!);
    if (seen.size === seen.add(sizes.join()).size) return true;
    const generic = constants.filter((constant) => !fixed.has(constant));
    if (generic.length === 0) return this.uncovered.push(sizes) > 0;
    const proved = yield* this.prove(generic, fixed);
    if (!proved) return false;
    this.proved.push(proved);
    for (const [i, constant] of generic.entries())
      for (let size = 1; size < proved.least[i]; size++)
        if (!(yield* this.cover(new Map(fixed).set(constant, size)))) return false;
    return true;
  }

  private *prove(
    generic: readonly Binding[],
    fixed: ReadonlyMap<Binding, number>,
  ): Task<ProvedCase | undefined> {
    const { assertion, program, obstacles } = this;
    try {
      const genericity = yield* retrying(() => genericityOf(assertion, program, generic, fixed));
      const family = new Family(program.resized(fixed), genericity);
      const wiring = yield* retrying(() => wiringOf(family, assertion, assertion.process!));
      const claim = yield* retrying(() => genericClaimOf(assertion, family, this.fitting));
      const proof = yield* new Prover(family, wiring, claim, this.budget, (each) =>
        obstacles.push(each),
      ).run();
      if (proof instanceof Declined) {
        if (proof.halt) obstacles.push(proof);
        return undefined;
      }
      const { sorts } = family;
      return {
        fixed,
        sorts,
        proof,
        least: sorts.map((sort, i) => leastSize(sort, i === proof.nodeSort ? proof.nodes : 0)),
      };
    } catch (error) {
      if (!(error instanceof ScriptError || error instanceof Declined)) throw error;
      obstacles.push(error);
      return undefined;
    }
  }
}

/** A system must have a view's nodes. If the script can test the whole range, its start is known only where that is as wide as a step. */
function leastSize({ least, anonymousAtLeast, tested, width }: IdentitySort, nodes: number): number {
  return least + Math.max(0, Math.max(nodes, tested === 'open' ? width : 0) - anonymousAtLeast);
}
