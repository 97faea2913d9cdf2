/** Compiles the process operators, binary and replicated alike, to the terms of `csp/semantics/`. */
import type * as Tree from '../syntax/tree.js';
import { Exception, Interrupt, sequence, Sliding, SynchronisingChoice } from '../semantics/control.js';
import { eventNumber } from '../semantics/events.js';
import { Operation, type Operator } from '../semantics/operation.js';
import { Alphabetised, Linked, Synchronised } from '../semantics/parallel.js';
import { asProcess, type Process, SKIP, STOP } from '../semantics/process.js';
import { Hiding, Renaming } from '../semantics/relabelling.js';
import { EventRelation } from '../semantics/relation.js';
import { ExternalChoice, InternalChoice } from '../semantics/sequential.js';
import { timedSkip, timedStop } from '../semantics/standard.js';
import type { Span } from '../syntax/source.js';
import { unique } from '../values/intern.js';
import { union } from '../values/set-algebra.js';
import { asSet, EMPTY_SET, ExplicitSet, type SetValue } from '../values/sets.js';
import { asBool, type Code, fault, type Frame } from '../values/value.js';
import { asData } from './collections.js';
import type { Compiler, StaticScope } from './context.js';
import { compileDeferred } from './definitions.js';
import { codeOf } from './generated.js';
import { seesRepeatedBranches } from './observation.js';
import { opaque, type Plan } from './plans.js';
import { compilePrefix } from './prefix.js';
import { compileStatements } from './statements.js';

/** Joins operands. `frames` has the frame in which each was evaluated. */
type Combiner = (operands: Process[], frame: Frame, frames: Frame[]) => Process;

export function planProcess(compiler: Compiler, e: Tree.ProcessExpression, scope: StaticScope): Plan {
  switch (e.kind) {
    case 'prefix':
      return opaque(compilePrefix(compiler, e, scope));
    case 'guard':
      return {
        kind: 'if',
        condition: compiler.planAs(asBool, e.condition, scope),
        then: compiler.plan(e.then, scope),
        otherwise: opaque(compileConstant(compiler, 'STOP', scope)),
      };
    case 'hide': {
      const process = compiler.as(asProcess, e.process, scope);
      const set = compiler.as(asSet, e.events, scope);
      return opaque(
        (frame) => new Operation(new Hiding([{ set: set(frame), keep: e.keep }]), [process(frame)]),
      );
    }
    case 'rename': {
      const process = compiler.as(asProcess, e.process, scope);
      const relation = compileRelation(compiler, e.relation, scope);
      return opaque((frame) => new Operation(new Renaming([relation(frame)]), [process(frame)]));
    }
    case 'compose': {
      const operands = operandsOf(e).map((operand, i) =>
        planOperand(compiler, e.operator, operand, i > 0, scope),
      );
      const combine = compileCombiner(compiler, e.operator, scope, scope, e.at);
      return { kind: 'build', make: (parts, frame) => combine(parts, frame, [frame]), parts: operands };
    }
    case 'replicated': {
      const { scope: inner, all } = compileStatements(compiler, e.statements, scope, e.at);
      const body = codeOf(planOperand(compiler, e.operator, e.body, true, inner)) as Code<Process>;
      const combine = compileCombiner(compiler, e.operator, scope, inner, e.at);
      return opaque((frame) => {
        const frames = all(frame);
        return combine(frames.map(body), frame, frames);
      });
    }
  }
}

/** STOP and SKIP, which in a timed section let time pass. */
export function compileConstant(
  compiler: Compiler,
  name: 'STOP' | 'SKIP',
  scope: StaticScope,
): Code<Process> {
  if (!scope.timing) return name === 'STOP' ? () => STOP : () => SKIP;
  const tock = compiler.as(eventNumber, scope.timing.tock, scope);
  return (frame) => (name === 'STOP' ? timedStop : timedSkip)(tock(frame));
}

/** A chain of `[]` or of `;` is one operator with many operands. */
function operandsOf(e: Tree.Expression & { kind: 'compose' }): Tree.Expression[] {
  const { kind } = e.operator;
  const operands = [e.right];
  let { left } = e;
  if (kind === 'external' || kind === 'sequence') {
    for (; left.kind === 'compose' && left.operator.kind === kind; left = left.left)
      operands.push(left.right);
  }
  return [left, ...operands.reverse()];
}

function planOperand(
  compiler: Compiler,
  { kind }: Tree.ProcessOperator,
  e: Tree.Expression,
  isLater: boolean,
  scope: StaticScope,
): Plan {
  const waits =
    kind === 'internal' || (isLater && (kind === 'sequence' || kind === 'sliding' || kind === 'exception'));
  return waits ? opaque(compileDeferred(compiler, e, scope)) : compiler.planAs(asProcess, e, scope);
}

function compileRelation(
  compiler: Compiler,
  { pairs, statements, at }: Tree.RelationSyntax,
  outer: StaticScope,
): Code<EventRelation> {
  const { scope, all } = compileStatements(compiler, statements, outer, at);
  const sides = pairs.map((pair) => pair.map((side) => compiler.as(asData, side, scope)));
  return (frame) =>
    unique(
      new EventRelation(
        all(frame).flatMap((inner) => sides.map(([a, b]) => [a(inner), b(inner)] as const)),
        at,
      ),
    );
}

function compileCombiner(
  compiler: Compiler,
  operator: Tree.ProcessOperator,
  scope: StaticScope,
  inner: StaticScope,
  at: Span,
): Combiner {
  const timed = scope.timing !== undefined;
  const stop = compileConstant(compiler, 'STOP', scope);
  const skip = compileConstant(compiler, 'SKIP', scope);
  const tock = scope.timing && compiler.strict(scope.timing.tock, scope);
  const withTock = (set: SetValue, frame: Frame): SetValue =>
    tock ? union([set, ExplicitSet.of([tock(frame)])]) : set;
  const events = 'events' in operator ? compiler.as(asSet, operator.events, scope) : () => EMPTY_SET;
  const shared = (frame: Frame): SetValue => withTock(events(frame), frame);
  const many =
    (make: (frame: Frame, count: number) => Operator, none: Code<Process>): Combiner =>
    (operands, frame) =>
      operands.length > 1
        ? new Operation(make(frame, operands.length), operands)
        : (operands[0] ?? none(frame));
  const requireSome = (operands: Process[], what: string): Process[] => {
    if (operands.length === 0)
      throw fault('empty-choice', `${what} needs at least one process, but this ranges over nothing`, at);
    return operands;
  };

  switch (operator.kind) {
    case 'external':
    case 'syncChoice':
      if (operator.kind === 'external' && !timed) {
        const isExact = seesRepeatedBranches(compiler.observation);
        return (operands) => ExternalChoice.of(operands, isExact);
      }
      return many((frame, count) => new SynchronisingChoice(shared(frame), count), stop);
    case 'internal':
      return (operands) => new InternalChoice(requireSome(operands, 'an internal choice'));
    case 'interleave':
    case 'parallel':
      return many((frame, count) => new Synchronised(shared(frame), count), skip);
    case 'sequence':
      return (operands, frame) =>
        operands.length === 0 ? skip(frame) : operands.reduceRight((next, first) => sequence(first, next));
    case 'sliding':
      return ([first, next]) => new Operation(new Sliding(next), [first]);
    case 'exception':
      return ([first, next], frame) => new Operation(new Exception(events(frame), next), [first]);
    case 'interrupt':
    case 'syncInterrupt':
      return many((frame) => new Interrupt(shared(frame)), stop);
    case 'alphabetised': {
      const alphabets = operator.alphabets.map((alphabet) => compiler.as(asSet, alphabet, inner));
      return (operands, frame, frames) => {
        const sets = frames.flatMap((each) => alphabets.map((alphabet) => withTock(alphabet(each), frame)));
        return operands.length === 0 ? skip(frame) : new Operation(new Alphabetised(sets), operands);
      };
    }
    case 'linked': {
      const relation = compileRelation(compiler, operator.relation, inner);
      return (operands, _, frames) =>
        requireSome(operands, 'a linked parallel').reduceRight((right, left, i) => {
          const links = relation(frames[i]);
          links.requireOneToOne(operator.relation.at);
          return new Operation(new Linked(links), [left, right]);
        });
    }
  }
}
