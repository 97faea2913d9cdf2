/**
 * Finds the definitions that denote processes. Using one gives a named call and evaluates nothing, which is
 * what lets process equations be recursive and lets states carry the user's names.
 */
import { yieldsProcess } from '../names/builtins.js';
import type { Binding, Definition, Expression } from '../syntax/tree.js';

const PROCESS_FORMS = ['prefix', 'guard', 'compose', 'replicated', 'hide', 'rename'];

/** The expressions of which one is the result. */
function results(e: Expression, into: Expression[] = []): Expression[] {
  if (e.kind === 'if') return results(e.otherwise, results(e.then, into));
  if (e.kind === 'let') return results(e.body, into);
  into.push(e);
  return into;
}

function bodiesOf(definition: Definition | undefined): Expression[] {
  if (definition?.kind === 'function') return definition.clauses.map((clause) => clause.body);
  return definition?.kind === 'value' && definition.pattern.kind === 'name' ? [definition.body] : [];
}

/** The name that an expression calls, if it gives that name all of its arguments. */
function calleeOf(e: Expression): Binding | undefined {
  let groups = 0;
  for (; e.kind === 'apply'; e = e.callee) groups++;
  if (e.kind !== 'name') return undefined;
  const { kind, definition, name } = e.binding!;
  if (kind === 'builtin')
    return groups === (['STOP', 'SKIP', 'DIV'].includes(name) ? 0 : 1) ? e.binding : undefined;
  return groups === (definition?.kind === 'function' ? definition.clauses[0].parameters.length : 0)
    ? e.binding
    : undefined;
}

export class ProcessDefinitions {
  private readonly known = new Map<Definition, boolean>();

  includes(start: Definition): boolean {
    if (this.known.has(start)) return this.known.get(start)!;
    const reached = new Map<Definition, Definition | undefined>([[start, undefined]]);
    for (const definition of reached.keys()) {
      for (const outcome of bodiesOf(definition).flatMap((body) => results(body))) {
        const callee = calleeOf(outcome);
        const next = callee?.kind === 'defined' ? callee.definition! : undefined;
        const verdict = next
          ? this.known.get(next)
          : callee?.kind === 'builtin'
            ? yieldsProcess(callee)
            : PROCESS_FORMS.includes(outcome.kind);
        if (verdict) {
          for (let link = definition as Definition | undefined; link; link = reached.get(link))
            this.known.set(link, true);
          return true;
        }
        if (verdict === undefined && !reached.has(next!)) reached.set(next!, definition);
      }
    }
    for (const definition of reached.keys()) this.known.set(definition, false);
    return false;
  }

  /** Whether evaluating an expression only builds a call or a prefix, so that it need not be put off. */
  isFree(e: Expression): boolean {
    const callee = calleeOf(e);
    if (callee?.kind === 'builtin') return e.kind === 'name';
    return e.kind === 'prefix' || (callee?.kind === 'defined' && this.includes(callee.definition!));
  }

  /** Whether every outcome of a definition is a prefix or a choice. */
  isSequential(definition: Definition): boolean {
    const isChoice = (e: Expression): boolean => e.kind === 'compose' && /ternal$/.test(e.operator.kind);
    const guarded = (e: Expression): boolean =>
      results(e).every(
        (outcome) =>
          outcome.kind === 'prefix' ||
          isChoice(outcome) ||
          (outcome.kind === 'guard' && guarded(outcome.then)),
      );
    return bodiesOf(definition).every(guarded);
  }
}
