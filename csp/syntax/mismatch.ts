/** Says why tokens do not match the grammar, from the token at fault and the brackets open there. */
import { type ScriptError, syntaxError } from '../base/diagnostic.js';
import { COMMENT, commonMistakeAt, missingAt } from './common-mistakes.js';
import { CLOSERS, closersOf, type Fault } from './fault.js';
import { quote } from './quote.js';
import { lineOf } from './source.js';
import { DECLARERS, ENDS_OPERAND, KEYWORDS, type Token } from './tokens.js';

export function explainMismatch(fault: Fault): ScriptError {
  const { tokens, position, token, previous, open, followsOperand } = fault;
  const [first] = tokens;
  if (first.kind === 'include' && position === 1)
    return syntaxError('include takes a file name in double quotes', token ?? first);
  const missing = (): ScriptError =>
    syntaxError(`something is missing after '${quote(previous!)}'`, previous!);
  if (!token || token.kind === '<newline>') {
    if (!followsOperand) return missing();
    const at = missingAt(fault);
    if (at) return syntaxError(at, previous!);
    if (open?.kind === 'let' && fault.allows('=')) return syntaxError("a definition needs '='", previous!);
    return open ? unclosed(open) : explainUnfinished(tokens);
  }
  const found = `'${quote(token)}'`;
  const mistake = commonMistakeAt(fault);
  if (mistake) return syntaxError(`unexpected ${found}: ${mistake}`, token);
  if (CLOSERS.has(token.kind) && followsOperand) {
    if (!open) return syntaxError(`${found} closes nothing`, token);
    if (!closersOf(open.kind)!.includes(token.kind))
      return syntaxError(`unexpected ${found}: ${awaited(open)}`, token);
  }
  if (previous && !followsOperand && lineOf(previous) < lineOf(token) && DECLARERS.includes(token.kind))
    return missing();
  return syntaxError(`unexpected ${found}${hint(fault, token)}`, token);
}

function hint(fault: Fault, token: Token): string {
  const { tokens, position, previous, open } = fault;
  const isUsedAsName =
    DECLARERS.includes(token.kind) ||
    /^(channel|datatype|subtype|nametype)$/.test(tokens[0].kind) ||
    /^(->|[=.?!])$/.test(tokens[position + 1]?.kind);
  if (KEYWORDS.includes(token.kind) && isUsedAsName && fault.isMendedBy('<name>'))
    return ': it is a keyword, so it cannot be a name';
  if (!previous) return ' at the start of a declaration';
  const after = ` after '${quote(previous)}'`;
  if (DECLARERS.includes(token.kind) && !open && fault.followsOperand)
    return ': a declaration starts on a line of its own';
  if (!fault.followsOperand) return after;
  if (/^(then|else)$/.test(token.kind) && !open) return `: no 'if' is waiting for it`;
  if (
    /^(if|then|let)$/.test(open?.kind ?? '') &&
    fault.isMendedBy(closersOf(open!.kind)![0], position, position)
  )
    return `: ${awaited(open!)}`;
  if (open?.kind === 'if' && token.kind === 'else') return `: ${awaited(open)}`;
  if (!ENDS_OPERAND.has(token.kind)) return '';
  if (
    /\^\^ <name> (\( .* \) )?= /.test(fault.shape) &&
    !open &&
    tokens.slice(0, position).some(({ kind }) => kind === '=')
  )
    return ': each definition starts on a line of its own';
  const joiners = Object.entries({ 'an operator': '+', "'@'": '@', 'a comma': ',' })
    .filter(([, kind]) => fault.allows(kind))
    .map(([name]) => name);
  return joiners.length > 0 ? `: ${joiners.join(', ').replace(/,(?!.*,)/, ' or')} is missing${after}` : after;
}

function explainUnfinished(tokens: readonly Token[]): ScriptError {
  const [first] = tokens;
  if (first.kind === 'assert') {
    return syntaxError(
      'an assertion needs a claim, such as Spec [T= Impl, P :[deadlock free] or N > 0',
      first,
    );
  }
  if (tokens.some((token) => token.kind === '=') || KEYWORDS.includes(first.kind)) {
    return syntaxError(`something is missing after '${quote(tokens.at(-1)!)}'`, tokens.at(-1)!);
  }
  if (first.kind === '#') return syntaxError(`this is not a declaration: ${COMMENT}`, first);
  const isIndented =
    first.source.position(first.start).column > 1 && !tokens.some(({ kind }) => kind === '==');
  const continuation = ['(', '{', '{|', '<open>', '-'].includes(first.kind)
    ? `; a line that starts with '${quote(first)}' does not continue the one above`
    : isIndented && lineOf(first) > 1
      ? '; to continue the line above, join the two with an operator'
      : '';
  return syntaxError(`this is not a declaration: a definition needs '='${continuation}`, first);
}

function closerOf(open: Token): string {
  return closersOf(open.kind)![0].replace('<close>', '>');
}

function awaited(open: Token): string {
  return `the '${quote(open)}' on line ${lineOf(open)} still needs its '${closerOf(open)}'`;
}

function unclosed(open: Token): ScriptError {
  return syntaxError(`this '${quote(open)}' has no matching '${closerOf(open)}'`, open);
}
