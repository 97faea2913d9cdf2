/** Reads assertions. */
import { readExpression, readExpressions } from './expressions.js';
import { readFormula } from './formulas.js';
import type { Phrase } from './match.js';
import { type PropertySyntax, readProperty } from './properties.js';
import { partOf, partsOf, type Reader } from './reader.js';
import { syntaxError } from '../base/diagnostic.js';
import { lineOf, type Span, textOf } from './source.js';
import type { Assertion, Claim, Expression, MemoryModel, Model, Name } from './tree.js';

export function readAssertion(reader: Reader, phrase: Phrase): Assertion {
  const heading = {
    kind: 'assert',
    at: reader.span(phrase),
    text: reprint(reader, phrase.from + 1, phrase.to),
    label: labelAbove(reader.first(phrase)),
  } as const;
  const claimed = partOf(phrase, 'claimed');
  if (!claimed) {
    const [condition] = readExpressions(reader, phrase);
    return {
      ...heading,
      subject: '',
      negated: false,
      claim: { kind: 'condition', condition },
      partialOrder: false,
    };
  }
  const body = partOf(claimed, 'claim')!;
  const [subject] = readExpressions(reader, body);
  const options = new Map<string, PropertySyntax>();
  for (const part of partsOf(body, 'property')) {
    const property = readProperty(reader, part);
    if (options.has(property.name)) throw syntaxError(`:[${property.name}] is given twice`, property.at);
    options.set(property.name, property);
  }
  const take = (name: string): PropertySyntax | undefined => {
    const property = options.get(name);
    options.delete(name);
    return property;
  };

  const refinement = partOf(body, 'refinement');
  const formula = partOf(body, 'formula');
  const claim: Claim = refinement
    ? {
        kind: 'refinement',
        model: textOf(reader.first(refinement)).slice(1, -1) as Model,
        specification: subject,
      }
    : formula
      ? readTemporalClaim(reader, formula)
      : readClaim(take([...options.keys()][0])!, take);
  const assertion: Assertion = {
    ...heading,
    subject: reprint(reader, (refinement ?? body).parts[0].from, (refinement ?? body).parts[0].to),
    negated: body.from > phrase.from + 1,
    process: refinement ? readExpression(reader, refinement.parts[0]) : subject,
    claim,
    tauPriority: take('tau priority')?.argument,
    partialOrder: take('partial order reduce') !== undefined,
    symmetry: take('symmetry reduce')?.list,
    forAll: take('for all')?.list.map(asConstant),
  };
  for (const { name, at } of options.values())
    throw syntaxError(`:[${name}] is not an option of this assertion`, at);
  return assertion;
}

function asConstant(e: Expression, position: number, list: Expression[]): Name {
  if (e.kind !== 'name')
    throw syntaxError(':[for all] takes the names of constants, as in :[for all]: N, D', e.at);
  if (list.slice(0, position).some((other) => other.kind === 'name' && other.name === e.name))
    throw syntaxError(`${e.name} is listed twice`, e.at);
  return e;
}

function readTemporalClaim(reader: Reader, phrase: Phrase): Claim {
  const { name, at } = reader.name(phrase.parts[0]);
  if (name === 'CTL') return { kind: name };
  if (name !== 'LTL') throw syntaxError(`there is no logic ${name}: write |= LTL: "..."`, at);
  return { kind: name, formula: readFormula(reader.tokens[phrase.to - 1], reader) };
}

function readClaim(
  { name, tag, argument, at }: PropertySyntax,
  take: (option: string) => PropertySyntax | undefined,
): Claim {
  const model = (tag ?? 'FD') as Model;
  switch (name) {
    case 'deadlock free':
    case 'divergence free':
    case 'deterministic':
      return { kind: name, model };
    case 'has trace':
      return { kind: name, model, trace: argument! };
    case 'sequentially consistent':
    case 'consistent':
    case 'linearizable': {
      if (name === 'consistent' && !tag) throw syntaxError('name the model, as in :[consistent [TSO]]', at);
      const [initial, atomic, fence] = ['initial', 'atomic', 'fence'].map((option) => take(option)?.argument);
      const shared = { channels: argument!, initial, atomic, fence };
      if (name === 'linearizable') return { kind: name, ...shared };
      return {
        kind: 'consistent',
        model: (tag ?? 'SC') as MemoryModel,
        commit: take('commit')?.argument,
        ...shared,
      };
    }
    case 'invariant':
      return { kind: name, predicate: argument! };
    case 'satisfies': {
      const depth = take('depth')?.argument;
      if (!depth) throw syntaxError('say how long the traces may be, by adding :[depth]: 6', at);
      return { kind: name, predicate: argument!, depth, samples: take('samples')?.argument };
    }
    default:
      throw syntaxError(`:[${name}] is an option: it follows a claim such as :[deadlock free]`, at);
  }
}

/** The `--` comments on the lines directly above an assertion. */
function labelAbove(keyword: Span): string | undefined {
  const lines: string[] = [];
  for (let line = lineOf(keyword) - 1; line >= 1; line--) {
    const comment = /^\s*--+(.*)/.exec(keyword.source.lineText(line))?.[1].trim();
    // An assertion that is commented out is no label, and nor is what stands above it.
    if (!comment || comment.startsWith('assert ')) break;
    lines.push(comment);
  }
  return lines.reverse().join(' ') || undefined;
}

function reprint({ tokens }: Reader, from: number, to: number): string {
  return tokens
    .slice(from, to)
    .map((token, i) => {
      const gap = i > 0 && tokens[from + i - 1].end < token.start ? ' ' : '';
      return (
        gap +
        (token.kind === '<property>' || textOf(token).includes('\n')
          ? textOf(token).replace(/\s+/g, ' ')
          : textOf(token))
      );
    })
    .join('');
}
