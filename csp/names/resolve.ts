/** Points every name in the tree at its binding. */
import { ScriptError, collecting, plural } from '../base/diagnostic.js';
import { specialEvent } from '../syntax/formulas.js';
import { withinPattern } from '../syntax/patterns.js';
import type * as Tree from '../syntax/tree.js';
import { claimExpressions, operatorExpressions, subexpressions, subtypes } from '../syntax/walk.js';
import { Binding } from '../syntax/tree.js';
import { BUILTINS } from './builtins.js';
import { Block, scopeUnder, variablesOf } from './declare.js';
import { Scope } from './scope.js';
import type { Binder, Role } from './unknown.js';

export class Resolver {
  readonly globals = new Scope(new Scope(undefined, BUILTINS.always));
  readonly errors: ScriptError[] = [];
  /** For each definition, which definition of its block is being resolved. */
  private readonly cursors = new Map<Tree.Definition, { current?: Tree.Definition }>();
  /** The latest input of each name, and the generators of the definition in hand, to explain a use beyond them. */
  private readonly binders = { input: new Map<string, Binder>(), generator: new Map<string, Binder>() };

  script(declarations: Tree.Declaration[]): Block {
    const block = this.block(declarations, this.globals);
    for (const statement of block.statements) {
      if (statement.kind === 'print') this.expression(statement.value);
      else this.assertion(statement);
    }
    return block;
  }

  assertion(assertion: Tree.Assertion): void {
    const { claim, process, timing } = assertion;
    const scope = scopeUnder(timing, this.globals);
    const isSpecial = (e: Tree.Expression): boolean =>
      claim.kind === 'LTL' &&
      e !== process &&
      specialEvent(e) !== undefined &&
      !this.globals.find(e as Tree.Name);
    for (const e of claimExpressions(assertion)) if (!isSpecial(e)) this.expression(e, scope);
  }

  expression(e: Tree.Expression, scope = this.globals, role?: Role): void {
    switch (e.kind) {
      case 'name':
        return this.mention(e, scope, role);
      case 'apply':
        this.expression(e.callee, scope, 'function');
        return this.all(e.args, scope);
      case 'dot':
        return e.parts.forEach((part, i) =>
          this.expression(part, scope, role && (i > 0 || role === 'field' ? 'field' : 'channel')),
        );
      case 'let': {
        const inner = new Scope(scope);
        e.definitions = this.block(e.declarations, inner).definitions.map(([definition]) => definition);
        return this.expression(e.body, inner);
      }
      case 'lambda':
        return this.clause(e.clause, scope);
      case 'listing':
      case 'range':
      case 'productions':
        return this.all(subexpressions(e), this.statements(e.statements, scope));
      case 'prefix':
        return this.prefix(e, scope);
      case 'compose':
        this.operator(e.operator, scope);
        break;
      case 'replicated': {
        const inner = this.statements(e.statements, scope);
        this.operator(
          e.operator,
          e.operator.kind === 'alphabetised' || e.operator.kind === 'linked' ? inner : scope,
        );
        return this.expression(e.body, inner);
      }
      case 'rename':
        this.relation(e.relation, scope);
        break;
    }
    this.all(subexpressions(e), scope);
  }

  private all(expressions: Tree.Expression[], scope: Scope): void {
    for (const e of expressions) this.expression(e, scope);
  }

  private mention(name: Tree.Name, scope: Scope, role?: Role): void {
    const binder = this.binders.generator.get(name.name) ?? this.binders.input.get(name.name);
    name.binding = collecting(this.errors, () => scope.lookUp(name, role, binder));
    if (name.binding) name.binding.mentions++;
    this.noteUse(name);
  }

  private noteUse(name: Tree.Name | undefined): void {
    const used = name?.binding?.definition;
    if (used) this.cursors.get(used)?.current?.uses!.add(used);
  }

  private block(declarations: Tree.Declaration[], scope: Scope): Block {
    const block = new Block(declarations, scope, this.errors);
    const cursor: { current?: Tree.Definition } = {};
    for (const [definition] of block.definitions) {
      definition.uses = new Set();
      this.cursors.set(definition, cursor);
    }
    for (const [signature, home] of block.signatures) {
      for (const type of collecting(this.errors, () => annotate(signature, home)) ?? []) {
        this.noteUse(type);
        for (const { binding } of signature.names) binding!.definition!.uses?.add(type.binding!.definition!);
      }
    }
    for (const [definition, home] of block.definitions) {
      cursor.current = definition;
      this.definition(definition, home);
      if (scope === this.globals) this.binders.generator.clear();
    }
    cursor.current = undefined;
    return block;
  }

  private definition(d: Tree.Definition, scope: Scope): void {
    switch (d.kind) {
      case 'function':
        collecting(this.errors, () => checkArity(d.name, d.clauses));
        return d.clauses.forEach((clause) => this.clause(clause, scope));
      case 'value':
        for (const part of withinPattern(d.pattern)) {
          if (part.kind === 'name' && part.binding?.kind === 'constructor') this.noteUse(part);
        }
        return this.expression(d.body, scope);
      case 'nametype':
        return this.expression(d.body, scope);
      case 'channel':
        return this.all(d.fields, scope);
      default:
        for (const { name, fields } of d.variants) {
          if (d.kind === 'subtype') this.mention(name, scope);
          this.all(fields, scope);
        }
    }
  }

  private clause({ parameters, body }: Tree.Clause, scope: Scope): void {
    const inner = new Scope(scope);
    for (const pattern of parameters.flat()) this.bind(pattern, inner);
    this.expression(body, inner);
  }

  private bind(pattern: Tree.Pattern, scope: Scope, kind?: Binder['kind']): void {
    collecting(this.errors, () => {
      for (const name of variablesOf(pattern, scope)) {
        if (kind) this.binders[kind].set(name.name, { kind, at: name.at });
        collecting(this.errors, () => scope.define(name, new Binding('parameter', name.name, name.at)));
      }
    });
    for (const part of withinPattern(pattern)) if (part.kind === 'name') this.noteUse(part);
  }

  private statements(statements: Tree.Statement[], scope: Scope): Scope {
    const inner = statements.length > 0 ? new Scope(scope) : scope;
    for (const statement of statements) {
      this.expression(statement.kind === 'filter' ? statement.condition : statement.from, inner);
      if (statement.kind === 'generator') this.bind(statement.pattern, inner, 'generator');
    }
    return inner;
  }

  private prefix(e: Tree.Expression & { kind: 'prefix' }, outer: Scope): void {
    this.expression(e.event, outer, e.fields.length > 0 ? 'channel' : 'event');
    let scope = outer;
    for (const field of e.fields) {
      if (field.kind === 'output') this.expression(field.value, scope, 'field');
      else {
        if (field.from) this.expression(field.from, scope);
        this.bind(field.pattern, (scope = new Scope(scope)), 'input');
      }
    }
    this.expression(e.then, scope);
  }

  private operator(operator: Tree.ProcessOperator, scope: Scope): void {
    if (operator.kind === 'linked') this.relation(operator.relation, scope);
    else this.all(operatorExpressions(operator), scope);
  }

  private relation({ pairs, statements }: Tree.RelationSyntax, scope: Scope): void {
    this.all(pairs.flat(), this.statements(statements, scope));
  }
}

function checkArity(name: Tree.Name, [first, ...others]: Tree.Clause[]): void {
  const shape = ({ parameters }: Tree.Clause): string =>
    parameters.map((group) => plural(group.length, 'argument')).join(' then ');
  const odd = others.find((clause) => shape(clause) !== shape(first));
  if (odd) {
    throw new ScriptError(
      'clause-arity',
      `this clause of ${name.name} takes ${shape(odd)}, but the first takes ${shape(first)}`,
      odd.at,
    );
  }
}

/** Attaches an annotation to its definitions, and answers the declared types that it mentions. */
function annotate(signature: Tree.Signature, scope: Scope): Tree.Name[] {
  for (const name of signature.names) {
    const binding = scope.entries.get(name.name);
    if (!(binding instanceof Binding) || !binding.definition) {
      throw new ScriptError(
        'bad-annotation',
        `${name.name} has a type annotation but no definition beside it`,
        name.at,
      );
    }
    if (binding.signature)
      throw new ScriptError('bad-annotation', `${name.name} has two type annotations`, name.at);
    name.binding = binding;
    binding.signature = signature;
  }
  const mentioned: Tree.Name[] = [];
  const visit = (type: Tree.TypeExpression): void => {
    if (type.kind !== 'name') return subtypes(type).forEach(visit);
    type.binding = scope.findType(type);
    if (type.binding) mentioned.push(type);
  };
  visit(signature.type);
  return mentioned;
}
