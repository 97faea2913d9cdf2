import { ScriptError, collecting } from '../base/diagnostic.js';
import { lineOf, type Span } from '../syntax/source.js';
import { didYouMean } from '../syntax/suggest.js';
import { Binding, type Module, type Name } from '../syntax/tree.js';
import { adviceOnUnknown, type Binder, type Role } from './unknown.js';

/** A module or an instance of one. Its members are declared when first asked for. */
export class ModuleEntry {
  constructor(
    readonly at: Span,
    readonly members: () => Scope,
    /** For a module proper, what an instance copies. */
    readonly origin?: { module: Module; scope: Scope },
  ) {}
}

export type ScopeEntry = Binding | ModuleEntry;

export class Scope {
  readonly entries: Map<string, ScopeEntry>;
  readonly hidden = new Set<string>();
  /** For the members of a module or an instance, the module that they were copied from. */
  copyOf?: Module;

  constructor(
    readonly parent?: Scope,
    entries?: Map<string, ScopeEntry>,
  ) {
    this.entries = entries ?? new Map();
  }

  define(name: Name, entry: ScopeEntry): void {
    const earlier = this.entries.get(name.name);
    if (name.name.includes('::'))
      throw new ScriptError(
        'qualified-definition',
        `a qualified name such as ${name.name} cannot be defined`,
        name.at,
      );
    if (earlier && earlier !== entry) throw duplicate(name, earlier, entry);
    this.entries.set(name.name, entry);
    if (entry instanceof Binding) name.binding = entry;
  }

  /** Finds a name, plain or qualified, if it is defined at all. */
  find(name: Name): ScopeEntry | undefined {
    const [first, ...rest] = name.name.split('::');
    const nearest = Scope.nearest(this, first);
    if (rest.length === 0) return nearest;
    if (!nearest) throw new ScriptError('unknown-name', `there is no module ${first}`, name.at);
    // As in FDR, only the whole name can be hidden: nothing else that is called M hides M::x.
    const modules = this.modulesNamed(first);
    const refusals: ScriptError[] = [];
    for (const module of modules.length > 0 ? modules : [nearest]) {
      const found = collecting(refusals, () => this.follow(module, first, rest, name.at));
      if (found) return found;
    }
    throw refusals[0];
  }

  /** Finds a name where only a module makes sense. */
  findModule(name: Name): ScopeEntry | undefined {
    return name.name.includes('::') ? this.find(name) : this.modulesNamed(name.name)[0];
  }

  /** Finds a name in an annotation. Types have names of their own, so no value or module hides one. */
  findType(name: Name): Binding | undefined {
    const isQualified = name.name.includes('::');
    const entry = isQualified ? this.find(name) : this.entries.get(name.name);
    if (entry instanceof Binding && entry.kind === 'defined' && entry.definition!.kind.endsWith('type'))
      return entry;
    return isQualified ? undefined : this.parent?.findType(name);
  }

  lookUp(name: Name, role?: Role, binder?: Binder): Binding {
    const entry = this.find(name);
    if (entry instanceof Binding) return entry;
    if (entry)
      throw new ScriptError(
        'not-a-value',
        `${name.name} is a module: name one of its members, as in ${name.name}::x`,
        name.at,
      );
    const advice = adviceOnUnknown(name.name, name.at, this, role, binder);
    throw new ScriptError('unknown-name', `${name.name} is not defined${advice}`, name.at);
  }

  isInside(module: Module): boolean {
    return this.copyOf === module || (this.parent?.isInside(module) ?? false);
  }

  /** The nearest first. */
  visible(): [string, ScopeEntry][] {
    const entries: [string, ScopeEntry][] = [];
    for (let scope = this as Scope | undefined; scope; scope = scope.parent) {
      for (const entry of scope.entries) entries.push(entry);
    }
    return entries;
  }

  /** Everything that can be named from here, the members of modules included. */
  bindings(depth = 0): [string, Binding][] {
    const own = [...this.entries].flatMap(([name, entry]): [string, Binding][] => {
      if (this.hidden.has(name)) return [];
      if (entry instanceof Binding) return [[name, entry]];
      const members = depth < 3 && !entry.origin?.module.parameters.length && collecting([], entry.members);
      return members
        ? members.bindings(depth + 1).map(([member, binding]) => [`${name}::${member}`, binding])
        : [];
    });
    return depth === 0 && this.parent ? this.parent.bindings().concat(own) : own;
  }

  private static nearest(scope: Scope | undefined, name: string): ScopeEntry | undefined {
    while (scope && !scope.entries.has(name)) scope = scope.parent;
    return scope?.entries.get(name);
  }

  /** The nearest first. */
  private modulesNamed(name: string): ScopeEntry[] {
    const entry = this.entries.get(name);
    const outer = this.parent?.modulesNamed(name) ?? [];
    return entry instanceof ModuleEntry ? [entry, ...outer] : outer;
  }

  private follow(entry: ScopeEntry, path: string, members: string[], at: Span): ScopeEntry {
    for (const member of members) {
      entry = this.memberOf(entry, path, member, at);
      path += `::${member}`;
    }
    return entry;
  }

  private memberOf(entry: ScopeEntry, path: string, member: string, at: Span): ScopeEntry {
    const refusal = (message: string): ScriptError => new ScriptError('unknown-name', message, at);
    if (entry instanceof Binding) throw refusal(`${path} is not a module`);
    if (entry.origin?.module.parameters.length) {
      throw refusal(
        `module ${path} has parameters: use it through an instance, as in instance I = ${path}(...)`,
      );
    }
    const members = entry.members();
    if (!entry.origin && this.isInside(members.copyOf!))
      throw refusal(`a module cannot use ${path}, an instance of itself`);
    if (members.hidden.has(member)) throw refusal(`module ${path} does not export ${member}`);
    const found = members.entries.get(member);
    if (!found) throw refusal(`module ${path} has no ${member}${didYouMean(member, members.entries.keys())}`);
    return found;
  }
}

function duplicate(name: Name, earlier: ScopeEntry, later: ScopeEntry): ScriptError {
  const { at } = earlier;
  const place = !at
    ? ''
    : `, also on line ${lineOf(at)}${at.source === name.at.source ? '' : ` of ${at.source.name}`}`;
  const clauses = [earlier, later].every(
    (entry) => entry instanceof Binding && entry.definition?.kind === 'function',
  );
  const advice = clauses ? ': the clauses of a function must be next to each other, in one file' : '';
  return new ScriptError('duplicate-name', `${name.name} is defined twice${place}${advice}`, name.at);
}
