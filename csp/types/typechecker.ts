/** Infers a type for every definition, in order of dependence, and checks annotations and assertions. */
import { groupsOf } from '../base/strong-components.js';
import { collecting, type ScriptError } from '../base/diagnostic.js';
import { uninterrupted } from '../base/interrupts.js';
import { withinPattern } from '../syntax/patterns.js';
import type { Assertion, Binding, Definition, Expression, Name, Pattern, Signature } from '../syntax/tree.js';
import { typeOfBuiltin, typeOfSignature } from './annotations.js';
import { checkDeclaration, constructorsOf, introduce, requireDefinite } from './declarations.js';
import { checkExpression } from './expressions.js';
import type { Inference } from './inference.js';
import { checkClauses, inferPattern } from './patterns.js';
import { checkAssertion } from './processes.js';
import { TypeSolver, type Scheme } from './solver.js';
import { TypePrinter, setOf, type Type } from './type.js';

function namesOf(d: Definition): Name[] {
  if (d.kind !== 'value') return [...(d.kind === 'channel' ? [] : [d.name]), ...constructorsOf(d)];
  return withinPattern(d.pattern).filter(
    (part): part is Name => part.kind === 'name' && part.binding!.kind === 'defined',
  );
}

export class TypeChecker implements Inference {
  readonly solver = new TypeSolver();
  timed = false;
  /** The one type of a name inside its own definition, and its general type afterwards. */
  private readonly types = new Map<Binding, Type>();
  private readonly schemes = new Map<Binding, Scheme>();
  /** The variables of the annotations around the text at hand. */
  private variables = new Map<string, Type>();

  /** Runs one step of checking, and answers the faults that it found. */
  faultsOf(step: () => void): ScriptError[] {
    // Unification changes types in place, so it cannot be cut off and done again.
    uninterrupted(() => collecting(this.solver.errors, () => this.solver.generalising(step)));
    return this.solver.errors.splice(0);
  }

  assertion(assertion: Assertion): void {
    this.timed = assertion.timing !== undefined;
    checkAssertion(this, assertion);
    this.timed = false;
  }

  /** A name's type, as an annotation would give it. */
  show(binding: Binding): string | undefined {
    const type = this.schemes.get(binding)?.type ?? this.types.get(binding);
    return type && new TypePrinter().signature(type);
  }

  check(e: Expression, expected: Type, role?: string): void {
    checkExpression(this, e, expected, role);
  }

  infer(e: Expression): Type {
    const type = this.solver.fresh();
    this.check(e, type);
    return type;
  }

  inferPattern(pattern: Pattern): Type {
    return inferPattern(this, pattern);
  }

  typeOf(name: Name): Type {
    const binding = name.binding!;
    if (binding.kind === 'builtin') return typeOfBuiltin(this.solver, name);
    const scheme = this.schemes.get(binding);
    // What has no type yet is a parameter of a module as written. Each instance is checked with the real one.
    return scheme
      ? this.solver.instantiate(scheme, name.at)
      : (this.types.get(binding) ?? this.solver.fresh());
  }

  declare(binding: Binding): Type {
    if (!this.types.has(binding)) this.types.set(binding, this.solver.fresh());
    return this.types.get(binding)!;
  }

  block(definitions: readonly Definition[]): void {
    for (const group of groupsOf(definitions, (d) => d.uses ?? [])) this.group(group);
  }

  private group(definitions: Definition[]): void {
    const { solver } = this;
    const before = solver.errors.length;
    const names = definitions.flatMap(namesOf);
    const scopes = new Map<Definition, Map<string, Type>>();
    const generalise = solver.generalising(() => {
      for (const { binding } of names) this.declare(binding!);
      for (const d of definitions) if (d.kind === 'datatype') introduce(this, d);
      for (const d of definitions) scopes.set(d, this.annotate(d));
      // Channels and datatypes go first, since the meaning of a dot depends on them.
      const computed = (d: Definition): number => Number(d.kind === 'function' || d.kind === 'value');
      for (const d of definitions.toSorted((a, b) => computed(a) - computed(b)))
        this.definition(d, scopes.get(d)!);
    });
    if (solver.errors.length === before) {
      for (const name of definitions.filter((d) => !d.template).flatMap(constructorsOf))
        this.fixConstructor(name);
    }
    for (const { binding } of names)
      if (!this.schemes.has(binding!)) this.schemes.set(binding!, generalise(this.declare(binding!)));
  }

  protected fixConstructor(name: Name): void {
    requireDefinite(this, name, this.declare(name.binding!));
  }

  /** An annotation is what others see of a name, and what its definition must live up to. */
  protected annotate(d: Definition): Map<string, Type> {
    const annotated = namesOf(d).filter(({ binding }) => binding!.signature);
    const variables = annotated.length > 0 ? new Map(this.variables) : this.variables;
    for (const { binding, at } of annotated) {
      collecting(this.solver.errors, () => {
        const signature = binding!.signature!;
        this.solver.expect(this.declare(binding!), this.read(signature, variables, true), at);
        let type: Type | undefined;
        const generalise = this.solver.generalising(
          () => (type = this.read(signature, new Map(this.variables), false)),
        );
        this.schemes.set(binding!, generalise(type!));
      });
    }
    return variables;
  }

  private read(signature: Signature, variables: Map<string, Type>, rigid: boolean): Type {
    const membersOf = (name: Name): Type => {
      const element = this.solver.fresh();
      this.solver.expect(setOf(element), this.typeOf(name), name.at);
      return element;
    };
    return typeOfSignature(signature, { solver: this.solver, variables, rigid, membersOf });
  }

  private definition(d: Definition, variables: Map<string, Type>): void {
    const outer = [this.variables, this.timed] as const;
    this.variables = variables;
    this.timed = this.timed || d.timing !== undefined;
    if (d.kind === 'function') checkClauses(this, d.clauses, this.declare(d.name.binding!), d.name.at);
    else if (d.kind !== 'value') checkDeclaration(this, d);
    else
      this.check(
        d.body,
        this.inferPattern(d.pattern),
        d.pattern.kind === 'name' && d.pattern.binding!.signature ? d.pattern.name : undefined,
      );
    [this.variables, this.timed] = outer;
  }
}
