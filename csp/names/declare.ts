/** Enters a block's declarations into its scope, before any body is resolved, because their order is free. */
import { ScriptError, collecting, plural } from '../base/diagnostic.js';
import { withinPattern } from '../syntax/patterns.js';
import { Source } from '../syntax/source.js';
import { didYouMean } from '../syntax/suggest.js';
import type * as Tree from '../syntax/tree.js';
import { Binding } from '../syntax/tree.js';
import { BUILTINS } from './builtins.js';
import { ModuleEntry, Scope } from './scope.js';

const MAX_MODULES = 10_000;

/** Where a declaration stands. */
export interface DeclarationContext {
  readonly scope: Scope;
  readonly prefix: string;
  readonly template?: boolean;
  readonly hidden?: boolean;
  readonly timing?: Tree.Timing;
}

/** The declarations of a script or a `let`, with modules and timed sections flattened away. */
export class Block {
  /** Each with the scope that its body sees. */
  readonly definitions: [Tree.Definition, Scope][] = [];
  readonly signatures: [Tree.Signature, Scope][] = [];
  readonly statements: (Tree.Assertion | Tree.Print)[] = [];
  readonly templateParameters: Tree.Pattern[] = [];
  /** Patterns wait until every constructor is known, since a constructor in a pattern binds nothing. */
  private readonly waiting: (() => void)[] = [];
  private modules = 0;

  constructor(
    declarations: Tree.Declaration[],
    scope: Scope,
    private readonly errors: ScriptError[],
  ) {
    this.declareAll(declarations, { scope, prefix: '' });
    for (const step of this.waiting) collecting(errors, step);
  }

  private declareAll(declarations: Tree.Declaration[], place: DeclarationContext): void {
    for (const declaration of declarations) collecting(this.errors, () => this.declare(declaration, place));
  }

  private declare(d: Tree.Declaration, place: DeclarationContext): void {
    switch (d.kind) {
      case 'assert':
        d.timing = place.timing;
        this.statements.push(d);
        return;
      case 'print':
        this.statements.push(d);
        return;
      case 'signature':
        this.signatures.push([d, place.scope]);
        return;
      case 'builtins':
        return d.names.forEach((name) => enter(name, optionalBuiltin(d.keyword, name), place));
      case 'timed':
        return this.declareTimed(d, place);
      case 'module':
        return this.declareModule(d, place);
      case 'instance':
        return this.declareInstance(d, place);
      default:
        return this.declareDefinition(d, place, place.scope);
    }
  }

  private declareDefinition(d: Tree.Definition, place: DeclarationContext, bodyScope: Scope): void {
    const bind = (kind: Binding['kind'], name: Tree.Name): void =>
      enter(name, new Binding(kind, place.prefix + name.name, name.at, d), place);
    this.add(d, place, bodyScope);
    if (d.kind === 'channel') d.names.forEach((name) => bind('constructor', name));
    else if (d.kind !== 'value') bind('defined', d.name);
    else if (d.pattern.kind === 'name') bind('defined', d.pattern);
    else
      this.waiting.push(() => variablesOf(d.pattern, place.scope).forEach((name) => bind('defined', name)));
    if (d.kind === 'datatype') d.variants.forEach(({ name }) => bind('constructor', name));
  }

  private add(d: Tree.Definition, place: DeclarationContext, bodyScope: Scope): void {
    d.timing = place.timing;
    d.template = place.template;
    this.definitions.push([d, scopeUnder(place.timing, bodyScope)]);
  }

  private declareTimed(section: Tree.TimedSection, place: DeclarationContext): void {
    const at = section.at.source.span(section.at.start, section.at.start + 'Timed'.length);
    const named = (name: string): Tree.Name => ({ kind: 'name', at, name });
    // Each setting becomes an annotated definition of its own, so later phases need no special case.
    const setting = (name: string, body: Tree.Expression, type: Tree.TypeExpression): Tree.Name => {
      const pattern = named(name);
      const definition: Tree.Definition = { kind: 'value', at, pattern, body };
      pattern.binding = new Binding('defined', name, at, definition);
      pattern.binding.signature = { kind: 'signature', at, names: [pattern], constraints: [], type };
      this.add(definition, { ...place, timing: undefined }, place.scope);
      return pattern;
    };
    const perEvent: Tree.TypeExpression = {
      kind: 'function',
      at,
      parameters: [named('Event')],
      result: named('Int'),
    };
    const timing = {
      tock: setting('the clock of a timed section', named('tock'), named('Event')),
      duration: section.duration && setting('the duration function', section.duration, perEvent),
    };
    this.declareAll(section.body, { ...place, timing });
  }

  private declareModule(module: Tree.Module, place: DeclarationContext): void {
    const template = place.template || module.parameters.length > 0;
    const [members, parameters] = this.copyModule(module, place.scope, module.name, { ...place, template });
    this.waiting.push(() => {
      for (const name of parameters.flatMap((pattern) => variablesOf(pattern, members))) {
        enter(name, new Binding('parameter', name.name, name.at), {
          scope: members,
          prefix: '',
          hidden: true,
        });
      }
    });
    this.templateParameters.push(...parameters);
    enter(module.name, new ModuleEntry(module.at, () => members, { module, scope: place.scope }), place);
  }

  private declareInstance(instance: Tree.Instance, place: DeclarationContext): void {
    let members: Scope | undefined;
    let started = false;
    const expand = (): Scope => {
      if (members) return members;
      if (started)
        throw new ScriptError('bad-instance', `instance ${instance.name.name} cannot be made`, instance.at);
      started = true;
      return (members = this.instantiate(instance, place));
    };
    enter(instance.name, new ModuleEntry(instance.at, expand), place);
    this.waiting.push(expand);
  }

  private instantiate({ name, module: target, args, at }: Tree.Instance, place: DeclarationContext): Scope {
    const refusal = (message: string): ScriptError => new ScriptError('bad-instance', message, target.at);
    const entry = place.scope.findModule(target);
    if (!(entry instanceof ModuleEntry) || !entry.origin) throw refusal(`there is no module ${target.name}`);
    const { module, scope } = entry.origin;
    if (args.length !== module.parameters.length) {
      throw refusal(
        `module ${target.name} takes ${plural(module.parameters.length, 'argument')}, not ${args.length}`,
      );
    }
    if (this.lineage.get(place.scope)?.includes(module))
      throw refusal(`module ${target.name} contains an instance of itself`);
    const [members, parameters] = this.copyModule(module, scope, name, place);
    const inside = {
      scope: members,
      prefix: `${place.prefix}${name.name}::`,
      template: place.template,
      hidden: true,
    };
    parameters.forEach((pattern, i) =>
      this.declareDefinition({ kind: 'value', at, pattern, body: args[i] }, inside, place.scope),
    );
    return members;
  }

  /** For each copy of a module, the modules whose copying led to it. */
  private readonly lineage = new Map<Scope, Tree.Module[]>();

  private copyModule(
    module: Tree.Module,
    parent: Scope,
    name: Tree.Name,
    place: DeclarationContext,
  ): [Scope, Tree.Pattern[]] {
    if (++this.modules > MAX_MODULES) {
      throw new ScriptError(
        'limit',
        `the script has more than the limit of ${MAX_MODULES} module instances`,
        name.at,
      );
    }
    const scope = new Scope(parent);
    scope.copyOf = module;
    this.lineage.set(scope, [...(this.lineage.get(place.scope) ?? []), module]);
    const inside = { ...place, scope, prefix: `${place.prefix}${name.name}::` };
    this.declareAll(copy(module.hidden), { ...inside, hidden: true });
    this.declareAll(copy(module.exported), { ...inside, hidden: false });
    return [scope, copy(module.parameters)];
  }
}

/** A timed section has built-ins of its own. */
export function scopeUnder(timing: Tree.Timing | undefined, scope: Scope): Scope {
  return timing ? new Scope(scope, BUILTINS.timed) : scope;
}

function enter(name: Tree.Name, entry: Binding | ModuleEntry, { scope, hidden }: DeclarationContext): void {
  scope.define(name, entry);
  if (hidden) scope.hidden.add(name.name);
}

/** Resolves the constructors in a pattern, and answers the names that are left to be bound. */
export function variablesOf(pattern: Tree.Pattern, scope: Scope): Tree.Name[] {
  return withinPattern(pattern).filter((part): part is Tree.Name => {
    if (part.kind !== 'name') return false;
    const entry = scope.find(part);
    if (!(entry instanceof Binding && entry.kind === 'constructor')) return true;
    part.binding = entry;
    entry.mentions++;
    return false;
  });
}

function optionalBuiltin(keyword: string, { name, at }: Tree.Name): Binding {
  // FDR versions disagree about which keyword some of these take, so either is accepted.
  const binding = BUILTINS.transparent.get(name) ?? BUILTINS.external.get(name);
  if (binding) return binding;
  const known = [...BUILTINS.transparent.keys(), ...BUILTINS.external.keys()];
  throw new ScriptError(
    'unknown-name',
    `there is no ${keyword} function ${name}${didYouMean(name, known)}`,
    at,
  );
}

/** Resolution writes into the tree, so each use of a module gets its own copy. */
function copy<T>(tree: T): T {
  if (Array.isArray(tree)) return tree.map(copy) as T;
  if (typeof tree !== 'object' || tree === null || tree instanceof Source) return tree;
  return Object.fromEntries(Object.entries(tree).map(([key, value]) => [key, copy(value)])) as T;
}
