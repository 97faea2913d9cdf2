/** Where each local variable lives at run time, and which variables a piece of code depends on. */
import type { Binding, Expression } from '../syntax/tree.js';
import type { Site } from '../values/functions.js';
import { newTag, type Code, type Frame, type Lazy } from '../values/value.js';

export interface LocalVariable {
  readonly name: string;
  readonly depth: number;
  readonly slot: number;
  /** For a name defined by `let`, the variables that its definition uses. */
  derivedFrom?: ReadonlySet<LocalVariable>;
}

/** The compile-time picture of one frame. */
export class Level {
  readonly depth: number;
  size = 1;
  /** For the level of a `let`, gives a new frame its definitions. */
  define?: (frame: Frame) => void;

  constructor(readonly outer?: Level) {
    this.depth = outer ? outer.depth + 1 : 0;
  }

  /** Makes a frame for this level. */
  create(outer: Frame | undefined): Frame {
    const frame = new Array(this.size) as Frame;
    frame[0] = outer;
    return frame;
  }
}

export function reader({ depth, slot }: LocalVariable, from: Level): Code<Lazy> {
  const hops = from.depth - depth;
  if (hops === 0) return (frame) => frame[slot] as Lazy;
  if (hops === 1) return (frame) => frame[0]![slot] as Lazy;
  if (hops === 2) return (frame) => frame[0]![0]![slot] as Lazy;
  return (frame) => {
    for (let i = 0; i < hops; i++) frame = frame[0]!;
    return frame[slot] as Lazy;
  };
}

/** What a site is to its node of the tree. One node may be the body of a function, and a prefix too. */
export type SiteRole = 'body' | 'prefix' | 'committed prefix';

/** A site, with what is needed to find it in another evaluator and to make a frame for it there. */
export interface PlacedSite extends Site {
  readonly node: Expression;
  readonly role: SiteRole;
  /** A frame in which the captured parameters have some values. */
  frameWith(values: readonly Lazy[]): Frame;
}

export class Variables {
  private readonly byBinding = new Map<Binding, LocalVariable>();
  /** The variables used so far by the innermost code that is being tracked. */
  private used = new Set<LocalVariable>();

  declare(binding: Binding, level: Level, slot = level.size++): LocalVariable {
    const variable = { name: binding.name, depth: level.depth, slot };
    this.byBinding.set(binding, variable);
    return variable;
  }

  /** Notes a use. Answers nothing for a name that is not local. */
  use(binding: Binding): LocalVariable | undefined {
    const variable = this.byBinding.get(binding);
    if (variable) this.used.add(variable);
    return variable;
  }

  /** Compiles something that runs in `level`, and also answers its free variables. */
  tracking<T>(level: Level, compile: () => T): [T, Set<LocalVariable>] {
    const outer = this.used;
    const free = (this.used = new Set());
    const result = compile();
    for (const variable of free) {
      if (variable.depth > level.depth) free.delete(variable);
      else outer.add(variable);
    }
    this.used = outer;
    return [result, free];
  }
}

/**
 * A closure is identified by the parameters behind its free variables, not by `let` names: those may be
 * recursive, faulty or costly, and the parameters determine them.
 */
export function siteAt(
  place: Pick<PlacedSite, 'at' | 'node' | 'role'>,
  level: Level,
  free: () => ReadonlySet<LocalVariable>,
): PlacedSite {
  let captures: ReturnType<Site['captures']> | undefined;
  let captured: LocalVariable[] | undefined;
  const find = (): LocalVariable[] => {
    const reached = new Set(free());
    for (const variable of reached) variable.derivedFrom?.forEach((source) => reached.add(source));
    const parameters = [...reached].filter((variable) => !variable.derivedFrom);
    return parameters.sort((a, b) => a.depth - b.depth || a.slot - b.slot);
  };
  const frameAt = (at: Level, values: readonly Lazy[]): Frame => {
    const frame = at.create(at.outer && frameAt(at.outer, values));
    (captured ??= find()).forEach(({ depth, slot }, i) => depth === at.depth && (frame[slot] = values[i]));
    at.define?.(frame);
    return frame;
  };
  return {
    ...place,
    tag: newTag(),
    captures: () =>
      (captures ??= (captured ??= find()).map((variable) => ({
        name: variable.name,
        read: reader(variable, level),
      }))),
    frameWith: (values) => frameAt(level, values),
  };
}
