/**
 * Evaluates a generic script with so many anonymous identities of each sort. They are values of their own and not integers, so
 * they can be found in any state, and arithmetic on one is a fault.
 */
import type { Implementation } from '../evaluator/builtins.js';
import type { Compiler, StaticScope } from '../evaluator/context.js';
import { compileDeferred } from '../evaluator/definitions.js';
import type { Evaluator } from '../evaluator/evaluator.js';
import type { PlacedSite, SiteRole } from '../evaluator/frames.js';
import { TOP } from '../evaluator/globals.js';
import { constant, opaque, type Plan } from '../evaluator/plans.js';
import { COMPRESSIONS } from '../names/builtins.js';
import type { Program } from '../program/program.js';
import { type Firing, Operation, Operator, passes } from '../semantics/operation.js';
import { asProcess } from '../semantics/process.js';
import type { Span } from '../syntax/source.js';
import { Binding, type Definition, type Expression, type ExpressionOf, type Name } from '../syntax/tree.js';
import { builtinCalled } from '../syntax/walk.js';
import { constructorsOf } from '../types/declarations.js';
import type { Constructor } from '../values/dots.js';
import { distinct, internAll } from '../values/intern.js';
import { ExplicitSet } from '../values/sets.js';
import { Sequence } from '../values/structures.js';
import { Composite, force, newTag, type Value } from '../values/value.js';
import type { Genericity } from './genericity.js';
import { notGeneric } from './refusals.js';
import { isChoice, isParallel } from './width.js';

const IDENTITY = newTag();
const REPLICA = newTag();

export class Identity extends Composite {
  readonly tag = IDENTITY;
  private static readonly all: Identity[][] = [];

  private constructor(
    readonly sort: number,
    readonly index: number,
  ) {
    super();
  }

  static of(sort: number, index: number): Identity {
    return ((Identity.all[sort] ??= [])[index] ??= distinct(new Identity(sort, index)));
  }

  identity(): Value[] {
    return [];
  }

  override compare(other: this): number {
    return this.sort - other.sort || this.index - other.index;
  }

  show(): string {
    return `${'pvwxyz'[this.sort] ?? 'i'}${this.index + 1}`;
  }
}

/** Marks an operand of a replicated parallel with what the generators drew for it, and changes nothing. */
export class Replicated extends Operator {
  readonly tag = REPLICA;

  constructor(readonly drawn: readonly Value[]) {
    super();
  }

  protected rule(_: number, event: number): readonly Firing[] {
    return passes(event);
  }

  identity(): readonly Value[] {
    return this.drawn;
  }

  format([operand]: string[]): string {
    return operand;
  }
}

const REPLICA_FUNCTION = new Binding('builtin', 'replica of');

/** A compression keeps the traces, which are all that a proof for every size looks at. */
const STAND_INS = new Map<string, Implementation>([
  ...COMPRESSIONS.map((name): [string, Implementation] => [name, ([process]) => force(process)]),
  [
    REPLICA_FUNCTION.name,
    ([body, ...drawn]) => new Operation(new Replicated(internAll(drawn)), [asProcess(body)]),
  ],
]);

const nameOf = (binding: Binding, at: Span): Name => ({ kind: 'name', at, name: binding.name, binding });

/** All instances must compile the same nodes, by which their sites are matched. */
const rewritten = new WeakMap<Expression, Expression>();
const products = new WeakSet<Expression>();

function once(e: Expression, rewrite: () => Expression): Expression {
  if (!rewritten.has(e)) products.add(rewritten.set(e, rewrite()).get(e)!);
  return rewritten.get(e)!;
}

function withReplicas(e: ExpressionOf<'replicated'>): Expression {
  const args: Expression[] = [e.body];
  const statements = e.statements.map((statement) => {
    if (statement.kind === 'filter') return statement;
    const { at, pattern } = statement;
    const drawn = nameOf(new Binding('parameter', 'drawn'), at);
    args.push(drawn);
    return { ...statement, pattern: { kind: 'both', at, left: drawn, right: pattern } as const };
  });
  return {
    ...e,
    statements,
    body: { kind: 'apply', at: e.body.at, callee: nameOf(REPLICA_FUNCTION, e.at), args },
  };
}

/** `RUN(A)` as a recursion, whose state holds the parameters behind A and not every event. `CHAOS(A)` has the same traces. */
function asRecursion({ at, args }: ExpressionOf<'apply'>): Expression {
  const event = nameOf(new Binding('parameter', 'event'), at);
  const self: Name = { kind: 'name', at, name: 'RUN' };
  const body: Expression = {
    kind: 'replicated',
    at,
    operator: { kind: 'external' },
    statements: [{ kind: 'generator', at, pattern: event, from: args[0] }],
    body: { kind: 'prefix', at, event, fields: [], then: self },
  };
  const definition: Definition = { kind: 'value', at, pattern: self, body };
  self.binding = new Binding('defined', self.name, at, definition);
  return { kind: 'let', at, declarations: [definition], definitions: [definition], body: self };
}

export class GenericInstance {
  readonly evaluator: Evaluator;
  readonly identities: readonly (readonly Identity[])[];
  private readonly sites = new Map<Expression, Partial<Record<SiteRole, PlacedSite>>>();
  private readonly bindings = new Map<Constructor, Binding>();

  /** Only an instance that `isForWiring` may make a replicated parallel. In a component's step, one is a fault. */
  constructor(
    program: Program,
    private readonly genericity: Genericity,
    counts: readonly number[],
    private readonly isForWiring = false,
  ) {
    this.identities = counts.map((length, sort) => Array.from({ length }, (_, i) => Identity.of(sort, i)));
    const evaluator = (this.evaluator = program.newEvaluator('failures', {
      standIns: STAND_INS,
      plan: (compiler, e, scope) => (products.has(e) ? undefined : this.plan(compiler, e, scope)),
      onSite: (site) => this.sites.set(site.node, { ...this.sites.get(site.node), [site.role]: site }),
      warn: () => {},
    }));
    for (const d of genericity.definitions) {
      if (d.kind === 'function' || d.kind === 'value') evaluator.compile(d);
      for (const { binding } of constructorsOf(d))
        this.bindings.set(evaluator.constructorOf(binding!), binding!);
    }
    for (const root of genericity.roots) evaluator.plan(root, TOP);
  }

  /** This instance's own copy of a site. */
  siteLike({ node, role }: PlacedSite): PlacedSite {
    return this.sites.get(node)![role]!;
  }

  /** The name of a constructor, if the assertion can reach it. */
  bindingOf(constructor: Constructor): Binding | undefined {
    return this.bindings.get(constructor);
  }

  private plan(compiler: Compiler, e: Expression, scope: StaticScope): Plan | undefined {
    const range = this.genericity.ranges.get(e);
    if (range) {
      const literals = this.genericity.sorts[range.sort].literals.filter((each) => each >= range.from);
      const members = [...literals, ...this.identities[range.sort]];
      return constant(range.of === 'set' ? ExplicitSet.of(members) : Sequence.of(members));
    }
    if (e.kind === 'apply' && ['RUN', 'CHAOS'].includes(builtinCalled(e)!))
      return compiler.plan(
        once(e, () => asRecursion(e)),
        scope,
      );
    if (e.kind !== 'replicated') return undefined;
    // Unfolded, a choice would have as many branches as this instance has identities.
    if (isChoice(e.operator))
      return opaque(
        compileDeferred(
          compiler,
          once(e, () => ({ ...e })),
          scope,
          true,
        ),
      );
    if (!isParallel(e.operator)) return undefined;
    const plan = compiler.plan(
      once(e, () => withReplicas(e)),
      scope,
    );
    if (this.isForWiring) return plan;
    return opaque(() => {
      throw notGeneric(
        'this network starts after the first step. Put its components side by side from the start',
        e.at,
      );
    });
  }
}
