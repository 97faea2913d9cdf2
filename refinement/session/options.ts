/** The options that programs give. A JavaScript caller has no types to keep to, so each is understood or refused by name. */
import { inspect } from 'node:util';
import { CspError, cut } from '../../csp/base/diagnostic.js';
import { nearest } from '../../csp/syntax/suggest.js';

/** Reads a size such as `512M`, in bytes. It is NaN for any other text. */
export function bytesIn(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([KMGT]?)(?:i?B)?$/i.exec(text) ?? [];
  return Math.round(Number(amount) * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0));
}

/** What an option must be, and a reader that answers `undefined` if it is not. */
type OptionReader = readonly [demand: string, read: (value: unknown) => unknown];

function amount(value: unknown, parse: (text: string) => number = Number): number | undefined {
  const number =
    typeof value === 'bigint' ? Number(value) : isText(value) && value.trim() ? parse(value) : value;
  return typeof number === 'number' && number >= 0 ? number : undefined;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const keptIf =
  (test: (value: unknown) => boolean) =>
  (value: unknown): unknown =>
    test(value) ? value : undefined;

/** A list, or the one item that stands for it. */
function listOf(isItem: (item: unknown) => boolean): OptionReader[1] {
  return (value) => {
    const items =
      isRecord(value) && Symbol.iterator in value ? [...(value as Iterable<unknown>)] : [value].flat();
    return items.every(isItem) ? items : undefined;
  };
}

function settings(value: unknown): Record<string, string> | undefined {
  if (!isRecord(value)) return undefined;
  const entries: [string, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  for (const [name, each] of entries) {
    if (['string', 'number', 'bigint', 'boolean'].includes(typeof each)) continue;
    throw refusal(`the option set.${name}`, "a number, a Boolean, or CSPm text such as '{1, 2}'", each);
  }
  return Object.fromEntries(entries.map(([name, each]) => [name, String(each)]));
}

const TRUTHS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));
const SWITCH: OptionReader = ['true or false', (value) => TRUTHS.get(String(value))];

const FORMS: Readonly<Record<string, OptionReader>> = {
  text: ['a string', keptIf(isText)],
  set: ['an object such as { N: 3 }', settings],
  assert: ['a list of strings', listOf(isText)],
  maxStates: ['a number of states', amount],
  maxMemory: ["a number of bytes, or a size such as '512M'", (value) => amount(value, bytesIn)],
  timeout: ['a number of seconds', amount],
  workers: ['a whole number of threads', (value) => keptIf(Number.isInteger)(amount(value))],
  reductions: SWITCH,
  engine: [
    "'auto', 'explicit' or 'symbolic'",
    keptIf((value) => isText(value) && /^(auto|explicit|symbolic)$/.test(value)),
  ],
  only: [
    "a list of the script's `assertions`",
    (value) => (Array.isArray(value) ? value : listOf(isRecord)(value)),
  ],
  coverage: SWITCH,
  signal: ['an AbortSignal', keptIf((value) => isRecord(value) && 'aborted' in value)],
};

function refusal(subject: string, demand: string, value: unknown): CspError {
  const message = `${subject} must be ${demand}, but is ${cut(inspect(value, { depth: 0, breakLength: Infinity }), 80)}`;
  return new CspError({ code: 'bad-option', message });
}

export function requireText(name: string, value: unknown): void {
  if (!isText(value)) throw refusal(`the ${name}`, 'a string', value);
}

/** The names whose misspellings are refused. A short name is a slip away from too many words. */
const LONG_NAMES = Object.keys(FORMS).filter((name) => name.length > 4);

/** The options in their plain forms. A field that is no option is the caller's own, unless it looks like a misspelt one. */
export function understood<T extends object>(options: object | undefined): T {
  if (options === undefined || options === null) return {} as T;
  if (!isRecord(options)) throw refusal('the options', 'an object', options);
  const plain: Record<string, unknown> = {};
  for (const [name, [demand, read]] of Object.entries(FORMS)) {
    const value = (options as Record<string, unknown>)[name] ?? undefined;
    if (value !== undefined && (plain[name] = read(value)) === undefined)
      throw refusal(`the option ${name}`, demand, value);
  }
  for (const name of Object.keys(options).filter((name) => !Object.hasOwn(FORMS, name))) {
    const meant = nearest(name, LONG_NAMES);
    if (meant)
      throw new CspError({ code: 'bad-option', message: `there is no option ${name}: use ${meant}` });
  }
  return plain as T;
}
