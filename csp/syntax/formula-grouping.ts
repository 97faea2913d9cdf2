/**
 * Finds where ProB would group a formula's operators otherwise than we do. Its grammar groups them to the left,
 * gives `&` and `or` one level, and lets a leading fairness premise govern all that follows.
 */
import { ScriptError } from '../base/diagnostic.js';
import type { Span } from './source.js';
import type { Formula } from './tree.js';

/** How a formula was written, which its tree does not show. */
export interface FormulaLayout {
  readonly bracketed: Set<Formula>;
  /** Where each binary operator stands. */
  readonly operators: Map<Formula, Span>;
}

const UNTILS = ['U', 'W', 'R'];

const operandsOf = (formula: Formula): Formula[] => ('operands' in formula ? formula.operands : []);

/** The atoms that `&` and `or` join. */
function atomsOf(formula: Formula): Formula[] {
  return formula.kind === '&' || formula.kind === 'or' ? formula.operands.flatMap(atomsOf) : [formula];
}

function isFairness(formula: Formula): boolean {
  return atomsOf(formula).every(({ kind }) => kind === 'WF' || kind === 'SF');
}

export function groupingWarnings(whole: Formula, { bracketed, operators }: FormulaLayout): ScriptError[] {
  const warnings: ScriptError[] = [];
  const isBare = (formula: Formula, ...kinds: string[]): boolean =>
    kinds.includes(formula.kind) && !bracketed.has(formula);

  /** Our reading and ProB's, if they differ at this operator. */
  const readingsOf = (formula: Formula): [string, string] | undefined => {
    const { kind } = formula;
    const [left, right] = operandsOf(formula);
    const leads = formula === whole || bracketed.has(formula);
    const chain = (next: string): [string, string] => [`p ${kind} (q ${next} r)`, `(p ${kind} q) ${next} r`];
    if (UNTILS.includes(kind) && isBare(right, ...UNTILS)) return chain(right.kind);
    if (kind === '=>' && isBare(right, '=>') && !(leads && isFairness(left))) return chain('=>');
    if (kind === '<=>' && leads && isBare(left, '=>') && isFairness(operandsOf(left)[0]))
      return ['(fair => p) <=> q', 'fair => (p <=> q)'];
    if (kind !== 'or') return undefined;
    if (isBare(isBare(right, 'or') ? operandsOf(right)[0] : right, '&')) return chain('&');
    // ProB splits a premise into its strong part and its weak part first.
    if (isBare(left, '&') && isFairness(formula)) {
      const atoms = atomsOf(left);
      const first = atoms[0].kind;
      const last = atoms.at(-1)!.kind;
      if (first !== last) return [`(${first}(x) & ${last}(y)) or p`, `${first}(x) & (${last}(y) or p)`];
    }
    return undefined;
  };

  const visit = (formula: Formula): void => {
    const readings = readingsOf(formula);
    if (readings) {
      const message = `this is read as ${readings[0]}, but ProB reads it as ${readings[1]}: add brackets to say which is meant`;
      warnings.push(new ScriptError('ambiguous-formula', message, operators.get(formula)));
    }
    operandsOf(formula).forEach(visit);
  };
  visit(whole);
  return warnings;
}
