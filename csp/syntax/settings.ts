import { ScriptError } from '../base/diagnostic.js';
import type { Parser } from './parser.js';
import { Source } from './source.js';
import { didYouMean } from './suggest.js';
import type { Declaration, Name } from './tree.js';

function definedName(d: Declaration): Name | undefined {
  if (d.kind === 'function' || d.kind === 'nametype') return d.name;
  return d.kind === 'value' && d.pattern.kind === 'name' ? d.pattern : undefined;
}

/** A top-level name that is defined as a plain number. */
export interface Size {
  readonly name: string;
  readonly value: number;
}

export function sizesIn(declarations: readonly Declaration[]): Size[] {
  return declarations.flatMap((d) =>
    d.kind === 'value' && d.pattern.kind === 'name' && d.body.kind === 'int'
      ? [{ name: d.pattern.name, value: d.body.value }]
      : [],
  );
}

/** Replaces top-level definitions, as `--set NAME=EXPR` asks. */
export function applySettings(
  declarations: Declaration[],
  settings: Readonly<Record<string, string>>,
  parser: Parser,
): void {
  const places = new Map<string, [Declaration[], number]>();
  const collect = (list: Declaration[]): void =>
    list.forEach((d, i) => {
      if (d.kind === 'timed') collect(d.body);
      const name = definedName(d);
      if (name) places.set(name.name, [list, i]);
    });
  collect(declarations);

  for (const [key, text] of Object.entries(settings)) {
    const place = places.get(key);
    if (!place) {
      throw new ScriptError(
        'unknown-setting',
        `cannot set ${key}: the script has no top-level definition of it${didYouMean(key, places.keys())}`,
      );
    }
    const [list, i] = place;
    const { kind, at } = list[i];
    const name = definedName(list[i])!;
    const body = parser.expression(new Source(`--set ${key}`, text).whole);
    list[i] = kind === 'nametype' ? { kind, at, name, body } : { kind: 'value', at, pattern: name, body };
  }
}
