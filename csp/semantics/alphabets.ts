/** Finds the alphabets that hold an event, without asking each of them. */
import { path } from '../base/tuning.js';
import { Completions } from '../values/completions.js';
import { Data } from '../values/dots.js';
import { Union } from '../values/set-algebra.js';
import { ExplicitSet, SetValue } from '../values/sets.js';
import type { Value } from '../values/value.js';
import { eventValue } from './events.js';
import { shorten } from './relation.js';

const INDEXED = path('search: alphabets found by index');

export class AlphabetIndex {
  /** For an event or a prefix of events, the alphabets that hold all its completions. */
  private readonly byPrefix = new Map<Value, number[]>();
  /** The parts of alphabets that can only be asked. */
  private readonly others: [alphabet: number, part: SetValue][] = [];
  private readonly known = new Map<number, number[]>();

  constructor(alphabets: readonly SetValue[]) {
    alphabets.forEach((alphabet, i) => this.enter(i, alphabet));
  }

  /** In ascending order. */
  holders(event: number): number[] {
    let holders = this.known.get(event);
    if (holders) return holders;
    const value = eventValue(event);
    const found = new Set<number>();
    for (let prefix: Data | undefined = value; prefix; prefix = shorten(prefix))
      for (const alphabet of this.byPrefix.get(prefix) ?? []) found.add(alphabet);
    if (found.size > 0) INDEXED.taken++;
    for (const [alphabet, part] of this.others)
      if (!found.has(alphabet) && part.has(value)) found.add(alphabet);
    this.known.set(event, (holders = [...found].sort((a, b) => a - b)));
    return holders;
  }

  private enter(alphabet: number, set: SetValue): void {
    if (set instanceof Union) return set.parts.forEach((part) => this.enter(alphabet, part));
    // A listed member that is unfinished is no event, and must not stand for its completions.
    const isWhole = (member: Value): boolean => member instanceof Data && member.complete;
    const prefixes =
      set instanceof Completions ? [set.prefix] : set instanceof ExplicitSet && set.members.filter(isWhole);
    if (!prefixes) return void this.others.push([alphabet, set]);
    for (const prefix of prefixes)
      if (!this.byPrefix.get(prefix)?.push(alphabet)) this.byPrefix.set(prefix, [alphabet]);
  }
}
