/** What the parts of one proof for every size share: the instances of the script, and the templates of its events. */
import { Numbering } from '../../csp/base/numbering.js';
import type { Genericity, IdentitySort } from '../../csp/generic/genericity.js';
import { GenericInstance, Identity } from '../../csp/generic/instance.js';
import { blindOf, type Outline, Outlines } from '../../csp/generic/outline.js';
import type { Program } from '../../csp/program/program.js';
import { eventNumber, eventValue, FIRST_VISIBLE } from '../../csp/semantics/events.js';
import type { Value } from '../../csp/values/value.js';
import { Declined } from '../scheduler/task.js';
import { HIDDEN, MOST_FRESH, Skeletons } from './rows.js';

/** A value with its identities taken out, and those identities in the order in which they are written. */
export interface SplitValue {
  readonly template: number;
  readonly identities: readonly Identity[];
}

const occurrencesIn = (outline: Outline): Identity[] =>
  outline instanceof Identity ? [outline] : outline.parts.flatMap(occurrencesIn);

export class Family {
  readonly sorts: readonly IdentitySort[];
  readonly outlines = new Outlines();
  readonly skeletons = new Skeletons();
  private readonly instances = new Map<string, GenericInstance>();
  private readonly templates = new Numbering<Outline | undefined>((outline) => outline && blindOf(outline));
  private readonly events = new Map<number, SplitValue>();

  constructor(
    private readonly program: Program,
    readonly genericity: Genericity,
  ) {
    this.sorts = genericity.sorts;
    this.templates.number(undefined);
  }

  /** The instance with so many anonymous identities of each sort. */
  instance(counts: readonly number[], isForWiring = false): GenericInstance {
    const key = `${counts} ${isForWiring}`;
    if (!this.instances.has(key))
      this.instances.set(key, new GenericInstance(this.program, this.genericity, counts, isForWiring));
    return this.instances.get(key)!;
  }

  split(value: Value, instance: GenericInstance): SplitValue {
    const outline = this.outlines.of(value, instance);
    const identities = occurrencesIn(outline);
    if (identities.length > MOST_FRESH) throw new Declined(`an event has more than ${MOST_FRESH} identities`);
    return { template: this.templates.number(outline), identities };
  }

  splitEvent(event: number, instance: GenericInstance): SplitValue {
    if (event < FIRST_VISIBLE) return { template: HIDDEN, identities: [] };
    if (!this.events.has(event)) this.events.set(event, this.split(eventValue(event), instance));
    return this.events.get(event)!;
  }

  /** The sorts of a template's identities. */
  sortsOf(template: number): number[] {
    return template === HIDDEN ? [] : occurrencesIn(this.templates.values[template]!).map(({ sort }) => sort);
  }

  join({ template, identities }: SplitValue, instance: GenericInstance): Value {
    let next = 0;
    const build = (outline: Outline): Value =>
      outline instanceof Identity
        ? identities[next++]
        : outline.maker.make(outline.parts.map(build), instance);
    return build(this.templates.values[template]!);
  }

  joinEvent(event: SplitValue, instance: GenericInstance): number {
    return eventNumber(this.join(event, instance));
  }
}
