/** The types of the process operators and of assertions. */
import { ScriptError } from '../base/diagnostic.js';
import { specialEvent } from '../syntax/formulas.js';
import { cover, type Span } from '../syntax/source.js';
import type {
  Assertion,
  Expression,
  Formula,
  Name,
  ProcessOperator,
  ProcessExpression,
  RelationSyntax,
} from '../syntax/tree.js';
import { operatorExpressions } from '../syntax/walk.js';
import { joined, type DottedPart, yields } from './dots.js';
import type { Inference } from './inference.js';
import { checkMemoryChannels } from './memories.js';
import { checkStatements, inferBinder, pieceOf } from './patterns.js';
import {
  BOOL,
  CLASSES,
  EVENT,
  functionOf,
  INT,
  PROC,
  resolve,
  sequenceOf,
  setOf,
  type Type,
  TypePrinter,
} from './type.js';

const EVENTS = setOf(EVENT);

export function checkProcess(inference: Inference, e: ProcessExpression): void {
  switch (e.kind) {
    case 'prefix':
      checkCommunication(inference, e);
      return inference.check(e.then, PROC, 'what follows ->');
    case 'guard':
      inference.check(e.condition, BOOL, 'a guard');
      return inference.check(e.then, PROC, 'what follows &');
    case 'compose':
      inference.check(e.left, PROC);
      checkOperator(inference, e.operator);
      return inference.check(e.right, PROC);
    case 'replicated':
      checkStatements(
        inference,
        e.statements,
        e.operator.kind === 'sequence' || e.operator.kind === 'linked' ? 'sequence' : 'set',
      );
      checkOperator(inference, e.operator);
      return inference.check(e.body, PROC);
    case 'hide':
      inference.check(e.process, PROC);
      return inference.check(e.events, EVENTS, `what is ${e.keep ? 'kept' : 'hidden'}`);
    case 'rename':
      inference.check(e.process, PROC);
      return checkRelation(inference, e.relation);
  }
}

function refuseIfTimed({ timed, solver }: Inference, what: string, at: Span): void {
  if (timed)
    solver.errors.push(new ScriptError('untimed-operator', `${what} cannot be used in a timed section`, at));
}

function checkCommunication(inference: Inference, { event, fields }: Expression & { kind: 'prefix' }): void {
  const { solver } = inference;
  if (fields.length === 0 && event.kind !== 'dot')
    return inference.check(event, EVENT, 'what comes before ->');
  const pieces: DottedPart[] = [];
  const types: Type[] = [];
  const add = (piece: DottedPart, type: Type): void => {
    pieces.push(piece);
    types.push(type);
  };
  const output = (e: Expression): void =>
    (e.kind === 'dot' ? e.parts : [e]).forEach((part) =>
      add({ at: part.at, takes: 'value' }, inference.infer(part)),
    );
  output(event);
  for (const field of fields) {
    if (field.kind === 'output') {
      output(field.value);
      continue;
    }
    const { pattern, from } = field;
    if (field.internal) refuseIfTimed(inference, 'a $ field', field.at);
    if (from) {
      const element = solver.fresh(CLASSES.Complete);
      inference.check(from, setOf(element), 'the restriction of an input');
      solver.expect(element, inferBinder(inference, pattern), pattern.at, 'this pattern');
      add({ at: pattern.at, takes: 'value' }, element);
    } else {
      const parts = pattern.kind === 'dot' ? pattern.parts : [pattern];
      for (const part of parts)
        add(pieceOf(part, field === fields.at(-1) && part === parts.at(-1)), inferBinder(inference, part));
    }
  }
  solver.oblige(joined(pieces, cover(event.at, (fields.at(-1) ?? event).at)), [...types, EVENT]);
}

function checkOperator(inference: Inference, operator: ProcessOperator): void {
  for (const set of operatorExpressions(operator))
    inference.check(set, EVENTS, operator.kind === 'alphabetised' ? 'an alphabet' : undefined);
  if (operator.kind !== 'linked') return;
  refuseIfTimed(inference, 'linked parallel', operator.relation.at);
  checkRelation(inference, operator.relation);
}

function checkRelation(inference: Inference, { pairs, statements }: RelationSyntax): void {
  checkStatements(inference, statements, 'set');
  for (const [left, right] of pairs) {
    const type = inference.infer(left);
    inference.solver.oblige(yields(left.at), [type, EVENT]);
    inference.check(right, type, 'like the left side of this pair, the right');
  }
}

/** A process in this place, with or without `not`, is an assertion whose claim was left off. */
function checkCondition(inference: Inference, e: Expression): void {
  if (e.kind === 'unary' && e.operator === 'not') return checkCondition(inference, e.operand);
  const role = 'an assertion with no claim';
  // A dot is never a process, and has advice of its own where a Boolean is expected.
  if (e.kind === 'dot') return inference.check(e, BOOL, role);
  const type = inference.infer(e);
  if (resolve(type) !== PROC) return void inference.solver.expect(BOOL, type, e.at, role);
  const message = 'an assertion about a process needs a claim, such as Spec [T= Impl or P :[deadlock free]';
  inference.solver.errors.push(new ScriptError('type-mismatch', message, e.at));
}

export function checkAssertion(
  inference: Inference,
  { process, claim, tauPriority, symmetry = [], forAll = [] }: Assertion,
): void {
  if (claim.kind === 'refinement') inference.check(claim.specification, PROC, 'a specification');
  if (process) inference.check(process, PROC, 'the subject of an assertion');
  if (claim.kind === 'condition') checkCondition(inference, claim.condition);
  if (claim.kind === 'has trace') inference.check(claim.trace, sequenceOf(EVENT), 'a trace');
  if (claim.kind === 'satisfies') {
    inference.check(claim.predicate, functionOf([sequenceOf(EVENT)], BOOL), 'a predicate on traces');
    inference.check(claim.depth, INT, 'a depth');
    if (claim.samples) inference.check(claim.samples, INT, 'a number of samples');
  }
  if (claim.kind === 'invariant')
    inference.check(claim.predicate, functionOf([EVENTS], BOOL), 'a predicate on sets of events');
  if (claim.kind === 'consistent' || claim.kind === 'linearizable') checkMemoryChannels(inference, claim);
  if (claim.kind === 'LTL') checkFormula(inference, claim.formula);
  if (tauPriority) inference.check(tauPriority, EVENTS);
  for (const set of symmetry) inference.check(set, setOf(inference.solver.fresh()), 'a symmetric type');
  for (const name of forAll) checkSize(inference, name);
}

/** A size is a name that `--set` could give another integer. */
function checkSize(inference: Inference, name: Name): void {
  const { definition, name: qualified } = name.binding!;
  if (definition?.kind === 'value' && definition.pattern.kind === 'name' && !qualified.includes('::'))
    return inference.check(name, INT, 'a size');
  const message = `:[for all] takes constants that are defined at the top level, as in N = 2, and ${name.name} is not one`;
  inference.solver.errors.push(new ScriptError('type-mismatch', message, name.at));
}

/** A formula takes events, channel prefixes and sets of either. Fairness takes a set of such sets too. */
function checkFormula(inference: Inference, formula: Formula): void {
  if ('operands' in formula) formula.operands.forEach((operand) => checkFormula(inference, operand));
  if (!('events' in formula) || specialEvent(formula.events)) return;
  const whole = inference.infer(formula.events);
  let type = resolve(whole);
  for (let sets = formula.kind.endsWith('F') ? 2 : 1; sets > 0 && type.kind === 'set'; sets--)
    type = resolve(type.parts[0]);
  if (type.kind === 'partial') type = resolve(type.parts.at(-1)!);
  if (type === EVENT || type.kind === 'variable') return;
  const message = `expected an event, a channel or a set of events, but this is ${new TypePrinter().describe(whole)}`;
  inference.solver.errors.push(new ScriptError('type-mismatch', message, formula.events.at));
}
