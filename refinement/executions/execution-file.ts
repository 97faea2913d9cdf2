/** Reads an execution such as `<W.1.x.1, r = R.2.x.1, W.2.y.1 +data(r), F.1>`. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import type { Source } from '../../csp/syntax/source.js';
import { Execution, type Dependence, type MemoryOperation } from './execution.js';

const FORMS: Record<string, [name: string, kind: MemoryOperation['kind'], ordered: boolean]> = {
  w: ['W', 'write', false],
  r: ['R', 'read', false],
  wrel: ['Wrel', 'write', true],
  racq: ['Racq', 'read', true],
  x: ['X', 'atomic', false],
  f: ['F', 'fence', false],
};

const ACCESS = ['a processor, an address and a value', '1.x.0'] as const;
const FIELDS: Record<MemoryOperation['kind'], readonly [words: string, example: string]> = {
  read: ACCESS,
  write: ACCESS,
  atomic: ['a processor, an address, the old value and the new', '1.x.0.1'],
  fence: ['only its processor', '1'],
};
/** The fields from this one on are values. */
const VALUE = 2;

const GAP = /(?:[\s\u200b,]|--.*)*/y;
const EVENT = /(?:(\w+)\s*=\s*)?(\w+)((?:[^\S\n]*\.[^\S\n]*-?[\w']+)*)/y;
const DEPENDENCE = /\s*\+\s*(\w+)\s*\(\s*(\w+)\s*\)/y;

export function readExecution(source: Source): Execution {
  const { text } = source;
  const operations: MemoryOperation[] = [];
  const registers = new Map<string, number>();
  /** Letter case does not tell names apart. The first spelling of each is kept. */
  const spellings = new Map<string, string>();
  const spelt = (name: string, field: number): string => {
    const key = `${field} ${name.toLowerCase()}`;
    return spellings.get(key) ?? spellings.set(key, name).get(key)!;
  };
  let start = 0;
  let at = 0;
  const refusal = (message: string): ScriptError =>
    new ScriptError('bad-execution', message, source.span(start, at));
  const take = (pattern: RegExp): string[] | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) {
      start = at;
      at = pattern.lastIndex;
    }
    return match ?? undefined;
  };

  take(GAP);
  const opened = take(/[<⟨]/y) && start;
  for (take(GAP); at < text.length && !/[>⟩]/.test(text[at]); take(GAP)) {
    const [, register, head, tail] = take(EVENT) ?? take(/./suy)!;
    const form =
      head !== undefined && Object.hasOwn(FORMS, head.toLowerCase()) ? FORMS[head.toLowerCase()] : undefined;
    if (!form)
      throw refusal('expected an event: W.p.a.v, R.p.a.v, Wrel.p.a.v, Racq.p.a.v, X.p.a.old.new or F.p');
    const [name, kind, ordered] = form;
    const fields = tail
      .split('.')
      .slice(1)
      .map((field, i) => spelt(field.trim().replace(/^(-?)0+(?=\d+$)/, '$1'), Math.min(i, VALUE)));
    const [words, example] = FIELDS[kind];
    if (fields.length !== example.split('.').length) {
      throw refusal(
        `${kind === 'fence' ? 'a fence names' : `${name} takes`} ${words}, as in ${name}.${example}`,
      );
    }
    if (register && kind !== 'read' && kind !== 'atomic')
      throw refusal(`only a read can set the register ${register}`);
    const [processor, address = '', ...values] = fields;
    const span = source.span(start, at);
    const dependences: Dependence[] = [];
    for (let match; (match = take(DEPENDENCE));) {
      const how = match[1].toLowerCase();
      const on = registers.get(`${processor} ${match[2].toLowerCase()}`);
      if (how !== 'data' && how !== 'addr' && how !== 'ctrl')
        throw refusal('a dependence is +data(r), +addr(r) or +ctrl(r)');
      if (on === undefined)
        throw refusal(
          `no earlier read of processor ${processor} sets ${match[2]}, as in ${match[2]} = R.${processor}.x.1`,
        );
      dependences.push({ kind: how, on });
    }
    if (register) registers.set(`${processor} ${register.toLowerCase()}`, operations.length);
    operations.push({
      index: operations.length,
      kind,
      ordered,
      processor,
      address,
      value: values.at(-1) ?? '',
      ...(kind === 'atomic' && { old: values[0] }),
      dependences,
      text: [name, ...fields].join('.'),
      at: span,
    });
  }
  const closed = take(/[>⟩]/y);
  if (closed && opened === undefined) throw refusal("this '>' closes nothing");
  if (!closed && opened !== undefined)
    throw new ScriptError('bad-execution', "this '<' has no matching '>'", source.span(opened, opened + 1));
  take(GAP);
  if (take(/./sy)) throw refusal("nothing may follow the closing '>'");
  return new Execution(operations);
}
