/** The firing rules of hiding, projection and renaming. */
import { ScriptError, collecting } from '../base/diagnostic.js';
import { Atom, unique } from '../values/intern.js';
import type { SetValue } from '../values/sets.js';
import { newTag, type Value } from '../values/value.js';
import { TAU, eventValue } from './events.js';
import { Operation, Operator, failing, passes, type Firing } from './operation.js';
import { OMEGA, SKIP, STOP, type Process } from './process.js';
import type { EventRelation } from './relation.js';

const RELABELLING = newTag();

export const isInert = (state: Process): boolean => state === STOP || state === SKIP || state === OMEGA;

/** Hides the members of a set or, for a projection, everything else. */
export interface Screen {
  readonly set: SetValue;
  readonly keep: boolean;
}

export class Hiding extends Operator {
  readonly tag = RELABELLING;

  constructor(readonly screens: readonly Screen[]) {
    super();
  }

  protected rule(_: number, event: number): readonly Firing[] {
    return passes(this.screens.some(({ set, keep }) => set.has(eventValue(event)) !== keep) ? TAU : event);
  }

  /** Hiding twice is hiding once, which keeps recursion through hiding finite. */
  override simplify([operand]: readonly Process[]): Process | undefined {
    if (isInert(operand)) return operand;
    if (!(operand instanceof Operation && operand.operator instanceof Hiding)) return undefined;
    const rank = ({ set, keep }: Screen): number => set.handle.id * 2 + Number(keep);
    const screens = new Map(
      [...this.screens, ...operand.operator.screens].map((screen) => [rank(screen), screen]),
    );
    return new Operation(
      new Hiding([...screens.values()].sort((a, b) => rank(a) - rank(b))),
      operand.operands,
    );
  }

  identity(): Value[] {
    return [Atom.of('\\'), ...this.screens.flatMap(({ set, keep }) => [set.handle, keep])];
  }

  format([operand]: string[]): string {
    return [operand, ...this.screens.map(({ set, keep }) => `${keep ? '|\\' : '\\'} ${set.describe()}`)].join(
      ' ',
    );
  }
}

export class Renaming extends Operator {
  readonly tag = RELABELLING;

  /** The relations apply in turn, innermost first. */
  constructor(readonly relations: readonly EventRelation[]) {
    super();
  }

  protected rule(_: number, event: number): readonly Firing[] {
    const faults: ScriptError[] = [];
    const renamed = this.image(event, this.relations, faults);
    return [...renamed.flatMap(passes), ...faults.flatMap(failing)];
  }

  /** The events that become this one. */
  preimage(event: number): number[] {
    return this.relations.reduceRight(
      (events, relation) =>
        events.flatMap((each) => [...(relation.relates(each) ? [] : [each]), ...relation.preimage(each)]),
      [event],
    );
  }

  private image(event: number, relations: readonly EventRelation[], faults: ScriptError[]): number[] {
    let events = [event];
    for (const relation of relations) {
      events = [
        ...new Set(
          events.flatMap((each) =>
            relation.relates(each) ? (collecting(faults, () => relation.image(each)) ?? []) : [each],
          ),
        ),
      ];
    }
    return events;
  }

  /** A chain of renamings is cut back to its shortest start that has the same effect, so recursion stays finite. */
  override simplify([operand]: readonly Process[]): Process | undefined {
    if (isInert(operand)) return operand;
    if (!(operand instanceof Operation && operand.operator instanceof Renaming)) return undefined;
    const chain = [...operand.operator.relations, ...this.relations];
    const affected = chain.length > 2 ? affectedEvents(chain) : undefined;
    if (affected) {
      const effect = (relations: EventRelation[]): string =>
        affected
          .map((event) => {
            const faults: ScriptError[] = [];
            return `${this.image(event, relations, faults).sort()} ${faults.length > 0}`;
          })
          .join(' ');
      const whole = effect(chain);
      chain.length = chain.findIndex((_, i) => effect(chain.slice(0, i + 1)) === whole) + 1;
    }
    return new Operation(new Renaming(chain), operand.operands);
  }

  identity(): Value[] {
    return [Atom.of('[[ ]]'), ...this.relations.map(unique)];
  }

  format([operand]: string[]): string {
    return [operand, ...this.relations.map((relation) => `[[${relation.show()}]]`)].join(' ');
  }
}

/** The events that a chain renames, if it repeats a relation and they are few enough to list. */
function affectedEvents(chain: readonly EventRelation[]): number[] | undefined {
  const relations = new Set(chain.map(unique));
  if (relations.size === chain.length) return undefined;
  const domains = [...relations].map((relation) => relation.smallDomain());
  return domains.includes(undefined) ? undefined : (domains.flat() as number[]);
}
