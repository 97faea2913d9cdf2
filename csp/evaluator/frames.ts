/** Where each local variable lives at run time, and which variables a piece of code depends on. */
import type { Binding } from '../syntax/tree.js';
import type { Span } from '../syntax/source.js';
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

  constructor(outer?: Level) {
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
export function siteAt(at: Span, level: Level, free: () => ReadonlySet<LocalVariable>): Site {
  let captures: ReturnType<Site['captures']> | undefined;
  const find = (): NonNullable<typeof captures> => {
    const reached = new Set(free());
    for (const variable of reached) variable.derivedFrom?.forEach((source) => reached.add(source));
    const parameters = [...reached].filter((variable) => !variable.derivedFrom);
    parameters.sort((a, b) => a.depth - b.depth || a.slot - b.slot);
    return parameters.map((variable) => ({ name: variable.name, read: reader(variable, level) }));
  };
  return { tag: newTag(), at, captures: () => (captures ??= find()) };
}
