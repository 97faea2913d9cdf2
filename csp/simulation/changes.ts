/** What a step changes in a component, by the names of the script's own variables. */
import { cut } from '../base/diagnostic.js';
import { Handover } from '../semantics/control.js';
import { Operation } from '../semantics/operation.js';
import { type Process, SKIP, STOP } from '../semantics/process.js';
import { Call, ExternalChoice, InternalChoice, Prefix } from '../semantics/sequential.js';
import { quote } from '../syntax/quote.js';
import type { Clause } from '../syntax/tree.js';
import { glimpse, type Lazy } from '../values/value.js';

export interface Change {
  /** Of a parameter or an input. Without it, the change is from one definition to another. */
  readonly name?: string;
  /** Absent for a variable that has just come into scope. */
  readonly from?: string;
  readonly to: string;
}

const LONGEST_COMPARED = 20_000;
const LONGEST_SHOWN = 60;
const CONTEXT = 12;

/** The definition that a state stands at the start of. Between its events, a component is in none. */
export function definitionOf(state: Process): string | undefined {
  if (state === STOP || state === SKIP) return state.show();
  const call = state.alias ?? state;
  if (call instanceof Operation && call.operator instanceof Handover)
    return call.operands[0] === SKIP ? undefined : definitionOf(call.operands[0]);
  return call instanceof Call ? call.site.name : undefined;
}

function parameterName(clauses: readonly Clause[], position: number): string {
  const patterns = clauses.map(({ parameters }) => parameters.flat()[position]);
  const variable = patterns.find(
    (pattern) => pattern.kind === 'name' && pattern.binding?.kind === 'parameter',
  );
  if (variable) return quote(variable.at);
  return clauses.length === 1 && patterns[0].kind !== 'wildcard'
    ? quote(patterns[0].at)
    : `parameter ${position + 1}`;
}

function variablesOf(state: Process, into = new Map<string, Lazy>()): Map<string, Lazy> {
  const term = state.alias ?? state;
  if (term instanceof Call || term instanceof Prefix)
    for (const { name, read } of term.site.captures()) into.set(name, read(term.frame));
  if (term instanceof Call) term.args.forEach((arg, i) => into.set(parameterName(term.site.written, i), arg));
  // The arguments of a branch that is a call are those of a state to come.
  if (term instanceof ExternalChoice || term instanceof InternalChoice)
    for (const branch of term.branches) if (!definitionOf(branch)) variablesOf(branch, into);
  if (term instanceof Operation && term.operands.length === 1) variablesOf(term.operands[0], into);
  return into;
}

/** Cuts two long texts down to where they differ. */
function contrasted(texts: [string, string]): string[] {
  const [a, b] = texts;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const start = Math.max(a.length, b.length) > LONGEST_SHOWN && same > 2 * CONTEXT ? same - CONTEXT : 0;
  return texts.map((text) => cut(start > 0 ? `...${text.slice(start)}` : text, LONGEST_SHOWN));
}

/**
 * `entered` is the last state in which the component stood at the start of a definition. A state between two events
 * keeps only the variables that it needs, so the others are compared with what they were there.
 */
export function changesBetween(entered: Process | undefined, from: Process, to: Process): Change[] {
  if (from === to) return [];
  const last = definitionOf(from) || !entered ? from : entered;
  const before = variablesOf(from, variablesOf(last));
  const changes: Change[] = [];
  const left = definitionOf(last);
  const reached = definitionOf(to);
  if (reached && reached !== left) changes.push({ ...(left && { from: left }), to: reached });
  for (const [name, value] of variablesOf(to)) {
    const old = before.get(name);
    if (old === undefined) changes.push({ name, to: glimpse(value, LONGEST_SHOWN) });
    if (old === undefined || old === value) continue;
    const texts: [string, string] = [glimpse(old, LONGEST_COMPARED), glimpse(value, LONGEST_COMPARED)];
    const [was, is] = contrasted(texts);
    if (texts[0] !== texts[1]) changes.push({ name, from: was, to: is });
  }
  // An array that has grown keeps room for more, which adds up over a long run.
  return changes.slice();
}
