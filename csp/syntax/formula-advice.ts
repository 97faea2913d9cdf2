/** What to say of a word that has no place in a formula: one of ProB's that we lack, or another tool's spelling. */

export type FormulaPosition = 'operand' | 'operator';

function byWord(table: Record<string, string>): Map<string, string> {
  return new Map(
    Object.entries(table).flatMap(([ours, others]) =>
      others.split(' ').map((other): [string, string] => [other, ours]),
    ),
  );
}

const SPELLINGS = {
  operand: byWord({
    not: '! ~ ¬',
    G: '[] □',
    F: '<> ◇ ◊ ⋄',
    X: '○ ◯',
    true: 'TRUE True',
    false: 'FALSE False',
  }),
  operator: byWord({ '&': 'and && ∧', or: '|| | ∨', '=>': '-> → ⇒', '<=>': '<-> ↔ ⇔', R: 'V' }),
};
const PROB_SPELLINGS = {
  operand: byWord({ G: 'always globally', F: 'eventually finally', X: 'next', e: 'enabled' }),
  operator: byWord({
    U: 'until stronguntil',
    W: 'weakuntil',
    R: 'release',
    '=>': 'implies',
    '<=>': 'equivalent',
  }),
};
const PAST = {
  operand: /^([GFX]*[YHO][GFXYHO]*e?|yesterday|historically|once)$/,
  operator: /^(S|T|since|trigger)$/,
};

const SPELL_OUT = ': say it with e(x), which holds where an event of x is enabled';
const BRACKET = '; an event goes in square brackets';
/** ProB's atoms, each with what may serve instead. */
const ATOMS = new Map(
  Object.entries({
    WEF: ': name the events, as in WF(a), or WF({{x} | x <- Events}) for each one',
    SEF: ': name the events, as in SF(a), or SF({{x} | x <- Events}) for each one',
    sink: '; deadlock holds where nothing at all is enabled',
    current: '',
    det_output: '',
    goal: BRACKET,
    error: BRACKET,
  }),
);
/** Likewise, those that take arguments. */
const APPLIED = new Map([
  ['deadlock', ': for deadlock(a, b), write not e({| a, b |})'],
  ['controller', SPELL_OUT],
  ['deterministic', SPELL_OUT],
  ...'Av available unchanged UNCHANGED changed increasing decreasing before_after BA'
    .split(' ')
    .map((word): [string, string] => [word, '']),
]);

/** An operand follows. If none does, a word such as `next` is more likely an event that lacks its brackets. */
const OPERAND = /^\s*(?!(or|and|U|W|R)\b)[\w([{!#¬]/;

/** `rest` is the text after the word. */
export function adviceOn(word: string, rest: string, place: FormulaPosition): string | undefined {
  const lacking = (form: string, instead = ''): string => `ProB's ${form} is not supported${instead}`;
  if (place === 'operand') {
    if (word === '{')
      return lacking('{predicate}', ': a formula speaks of events, as in [a] or e({| a, b |})');
    if (/^[!#]$/.test(word) && /^\s*\w+\s*\.\s*\(/.test(rest)) return lacking(`quantifier ${word}`);
    if (APPLIED.has(word) && /^\s*\(/.test(rest)) return lacking(`${word}(...)`, APPLIED.get(word));
    if (ATOMS.has(word) && !rest.startsWith('.')) return lacking(word, ATOMS.get(word));
    if (/^\w/.test(word) && !/^(true|false)$/i.test(word) && !OPERAND.test(rest)) return undefined;
    if (/^([AE][GFX])+e?$|^[AE]$/.test(word)) return `${word} belongs to CTL, which is not supported`;
  } else if (word === '~' && rest.startsWith('>')) return 'for p ~> q, write G(p => F q)';
  if (PAST[place].test(word)) return lacking(`past-time operator ${word.replace(/^[GFX]*([YHO]).*/, '$1')}`);
  if (PROB_SPELLINGS[place].has(word))
    return lacking(`spelling ${word}`, `: write ${PROB_SPELLINGS[place].get(word)}`);
  const ours = SPELLINGS[place].get(word.replace(/\s/g, ''));
  return ours && `in a formula, write ${ours} for ${word}`;
}

/** The event that a word seems to start, if it stands where a formula should. */
export function bareEvent(word: string, rest: string): string | undefined {
  if (!/^[A-Za-z]/.test(word) || /^(or|and)$/.test(word) || OPERAND.test(rest)) return undefined;
  const event = word + /^(\.\w+)*/.exec(rest)![0];
  return /^[UWR]$/.test(event) ? undefined : event;
}
