/** Named processes, prefix and the two choices: what sequential components are made of. */
import { collecting, located } from '../base/diagnostic.js';
import { enter, leave } from '../base/call-depth.js';
import { charge, spend } from '../base/interrupts.js';
import { quote } from '../syntax/quote.js';
import type { Span } from '../syntax/source.js';
import type { Clause } from '../syntax/tree.js';
import { closureKey, type Site } from '../values/functions.js';
import { unique } from '../values/intern.js';
import {
  type Composite,
  fault,
  type Frame,
  glimpse,
  type Lazy,
  newTag,
  type Value,
} from '../values/value.js';
import { TAU } from './events.js';
import { Operation } from './operation.js';
import { describe, Process, settle, STOP, target, type Transition, transitionsOf } from './process.js';

/** The work of unfolding a call, beside the polls of its body. Most of it is in making and interning terms. */
const UNFOLDING_COST = 30;

const EXTERNAL = newTag();
const EXACT_EXTERNAL = newTag();
const INTERNAL = newTag();

export interface CallSite extends Site {
  /** Absent for an operand that is merely put off, such as the right side of `;`. */
  readonly name?: string;
  /** As they are written. */
  readonly written: readonly Clause[];
  /** How many arguments go in each pair of parentheses. */
  readonly groups: readonly number[];
  /** Whether the body is certain to be a prefix or a choice, so that the call is itself the state. */
  readonly sequential: boolean;
  readonly unfold: (frame: Frame, args: Lazy[]) => Process;
}

function showClosure(site: Site, frame: Frame): string {
  const values = site.captures().map(({ name, read }) => `${name} = ${glimpse(read(frame))}`);
  return quote(site.at) + (values.length > 0 ? ` where ${values.join(', ')}` : '');
}

export function showCall(
  site: Site & Pick<CallSite, 'name' | 'groups'>,
  frame: Frame,
  args: readonly Lazy[],
): string {
  if (site.name === undefined) return showClosure(site, frame);
  const shown = args.map((arg) => glimpse(arg, 400));
  const groups = site.groups.flatMap((count) =>
    shown.length > 0 || count === 0 ? [shown.splice(0, count)] : [],
  );
  return site.name + groups.map((group) => `(${group.join(', ')})`).join('');
}

/** A process whose body has not been evaluated, such as `Node(1, <>, <>)`. */
export class Call extends Process {
  override id = 0;
  override twin: Composite | undefined = undefined;
  override key: readonly Value[] | undefined = undefined;
  override state: Process | undefined = undefined;
  override numberedBy: Process['numberedBy'] = undefined;
  override numberThere = 0;
  readonly tag: number;
  private busy = false;
  private stable: boolean | undefined = undefined;

  constructor(
    readonly site: CallSite,
    readonly frame: Frame,
    readonly args: Lazy[],
  ) {
    super();
    this.tag = site.tag;
  }

  override isNamed(): boolean {
    return this.site.name !== undefined;
  }

  override toState(): Process {
    const self = unique(this);
    if (self.state || this.site.sequential) return self.state ?? self;
    return (self.state = self.unfolding((body) => {
      if (body instanceof Prefix || body instanceof ChoiceTerm) return self;
      const state = settle(body);
      // A name that only hands on to another says less of the state than that one does.
      if (this.isNamed() && !body.isNamed() && state instanceof Operation) state.alias = self;
      return state;
    }));
  }

  transitions(): readonly Transition[] {
    return this.unfolding(operandTransitions);
  }

  override isStable(): boolean {
    if (this.stable !== undefined) return this.stable;
    spend(UNFOLDING_COST);
    let stable: boolean | undefined;
    // A call that leads back to itself is not stable. That answer must not outlive work that is cut off.
    this.stable = false;
    try {
      // A fault is left for `transitions` to raise, so that the answer is the same each time.
      stable = collecting([], () => this.site.unfold(this.frame, this.args).isStable()) ?? false;
      return stable;
    } finally {
      this.stable = stable;
    }
  }

  private unfolding<T>(use: (body: Process) => T): T {
    const { site } = this;
    if (this.busy) {
      throw fault(
        'unguarded-recursion',
        `unguarded recursion: ${this.show()} comes back to itself before any event`,
        site.at,
      );
    }
    try {
      spend(UNFOLDING_COST);
      enter(site.name ?? 'this process');
      this.busy = true;
      try {
        return use(site.unfold(this.frame, this.args));
      } finally {
        this.busy = false;
        leave();
      }
    } catch (error) {
      throw located(error, site.at);
    }
  }

  identity(): readonly Value[] {
    return closureKey(this.site, this.frame, this.args);
  }

  show(): string {
    return showCall(this.site, this.frame, this.args);
  }
}

export interface PrefixSite extends Site {
  /** The event and its fields, without what follows. */
  readonly head: Span;
  /** Whether its last transition only lets time pass. */
  readonly idles: boolean;
  /** False if it starts with a `$` field. */
  readonly stable: boolean;
  /** Adds the transitions to a list. */
  readonly branches: (prefix: Prefix, frame: Frame, args: Lazy[], into: Transition[]) => void;
}

/** `c?x -> P`. Its event is evaluated only when its transitions are wanted. */
export class Prefix extends Process {
  readonly tag: number;

  constructor(
    readonly site: PrefixSite,
    readonly frame: Frame,
    readonly args: Lazy[],
  ) {
    super();
    this.tag = site.tag;
  }

  transitions(): readonly Transition[] {
    const all: Transition[] = [];
    this.addTransitions(all);
    return all;
  }

  addTransitions(into: Transition[]): void {
    this.site.branches(this, this.frame, this.args, into);
  }

  override isStable(): boolean {
    return this.site.stable;
  }

  identity(): readonly Value[] {
    return closureKey(this.site, this.frame, this.args);
  }

  show(): string {
    return showClosure(this.site, this.frame);
  }
}

/** Skips interning where the term is only passing through: most branches of a choice never become states. */
function operandTransitions(term: Process): readonly Transition[] {
  return term instanceof Prefix || term instanceof ChoiceTerm
    ? term.transitions()
    : transitionsOf(settle(term));
}

const isPrefix = (term: Process): boolean => term.constructor === Prefix;

abstract class ChoiceTerm extends Process {
  constructor(public branches: readonly Process[]) {
    super();
  }

  identity(): Value[] {
    return (this.branches = this.branches.map(unique));
  }

  protected joined(symbol: string): string {
    return this.branches.map((branch) => `(${describe(branch)})`).join(` ${symbol} `);
  }
}

export class ExternalChoice extends ChoiceTerm {
  readonly tag: number;

  constructor(
    branches: readonly Process[],
    private readonly isExact: boolean,
  ) {
    super(branches);
    this.tag = isExact ? EXACT_EXTERNAL : EXTERNAL;
  }

  static of(branches: readonly Process[], isExact: boolean): Process {
    if (branches.length > 1 && branches.every(isPrefix)) return new ExternalChoice(branches, isExact);
    // Nothing extends these classes, and `instanceof` is slow to say no.
    const flat: Process[] = [];
    for (let i = 0; i < branches.length; i++) {
      const branch = branches[i];
      if (branch === STOP) continue;
      if (branch.constructor !== ExternalChoice) flat.push(branch);
      else {
        const inner = (branch as ExternalChoice).branches;
        for (let j = 0; j < inner.length; j++) flat.push(inner[j]);
      }
    }
    return flat.length > 1 ? new ExternalChoice(flat, isExact) : (flat[0] ?? STOP);
  }

  /**
   * Repeated branches are dropped, since P [] P = P. That keeps recursion through a choice finite. But two copies
   * of an unstable branch can choose differently, which priority and LTL can see, so an exact choice keeps those.
   */
  override toState(): Process {
    charge(2 * this.branches.length);
    const flat = ExternalChoice.of(this.branches.map(settle), this.isExact);
    if (!(flat instanceof ExternalChoice)) return flat;
    const seen = new Set<Process>();
    const kept = flat.branches.filter(
      (branch) => seen.size < seen.add(branch).size || (this.isExact && !branch.isStable()),
    );
    return kept.length > 1 ? unique(new ExternalChoice(kept, this.isExact)) : kept[0];
  }

  transitions(): readonly Transition[] {
    const all: Transition[] = [];
    const { branches } = this;
    for (let i = 0; i < branches.length; i++) {
      const branch = branches[i];
      if (branch instanceof Prefix && branch.isStable()) {
        branch.addTransitions(all);
        continue;
      }
      const steps = operandTransitions(branch);
      charge(steps.length >> 2);
      for (const step of steps) {
        if (step.event !== TAU) all.push(step);
        else
          all.push({
            event: TAU,
            target: target(new ExternalChoice(this.branches.with(i, step.target), this.isExact)),
          });
      }
    }
    return all;
  }

  override isStable(): boolean {
    return this.branches.every((branch) => branch.isStable());
  }

  show(): string {
    return this.joined('[]');
  }
}

export class InternalChoice extends ChoiceTerm {
  readonly tag = INTERNAL;

  transitions(): readonly Transition[] {
    charge(this.branches.length);
    return this.branches.map((branch) => ({ event: TAU, target: target(branch) }));
  }

  show(): string {
    return this.joined('|~|');
  }
}
