import { enter, leave } from '../base/call-depth.js';
import { Call, type CallSite, showCall } from '../semantics/sequential.js';
import { closureKey, FunctionValue } from '../values/functions.js';
import type { Frame, Lazy, Value } from '../values/value.js';
import type { PlacedSite } from './frames.js';
import type { ClausePlan, FunctionCode } from './plans.js';

export interface FunctionSite extends CallSite, PlacedSite {
  /** Runs the first clause that matches. It is replaced once the site is hot. */
  run: FunctionCode;
  readonly clauses: readonly ClausePlan[];
  readonly isProcess: boolean;
}

/** A function of the script, with the frame in which it was defined. */
export class Closure extends FunctionValue {
  readonly tag: number;

  constructor(
    readonly site: FunctionSite,
    readonly frame: Frame,
    /** The arguments of a curried function so far, and in how many groups they came. */
    readonly given: Lazy[] = [],
    readonly groups = 0,
  ) {
    super();
    // A call of this function has the site's own tag.
    this.tag = -site.tag;
  }

  get name(): string {
    return this.site.name ?? 'a lambda';
  }

  apply(args: Lazy[]): Value {
    const { site, frame } = this;
    const all = this.groups === 0 ? args : [...this.given, ...args];
    if (this.groups + 1 < site.groups.length) return new Closure(site, frame, all, this.groups + 1);
    if (site.isProcess) return new Call(site, frame, all);
    enter(this.name);
    try {
      return site.run(frame, all);
    } finally {
      leave();
    }
  }

  identity(): Value[] {
    return [this.groups, ...closureKey(this.site, this.frame, this.given)];
  }

  show(): string {
    return showCall({ ...this.site, groups: this.site.groups.slice(0, this.groups) }, this.frame, this.given);
  }
}
