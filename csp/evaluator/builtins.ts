/** The values of the predefined functions on data. `csp/names/builtins.ts` has their types. */
import { equal } from '../values/compare.js';
import { completionsOf } from '../values/completions.js';
import { cursorOf } from '../values/cursor.js';
import { joinItems, type Data } from '../values/dots.js';
import { Builtin } from '../values/functions.js';
import { intern } from '../values/intern.js';
import { MapValue, asMap } from '../values/maps.js';
import { Maps, Powerset, Sequences } from '../values/products.js';
import { charge, poll } from '../base/interrupts.js';
import { GeneratedSet, LONGEST_MADE_A_SET } from '../values/ranges.js';
import { UnsettledSets, difference, intersection, isEmpty, union } from '../values/set-algebra.js';
import { EMPTY_SET, ExplicitSet, asSet, type SetValue } from '../values/sets.js';
import { EMPTY, MAX_MEMBERS, Sequence, Tuple, asSequence, asTuple } from '../values/structures.js';
import { delay, fault, force, glimpse, show, type Lazy, type Value } from '../values/value.js';
import { asData } from './collections.js';

export type Implementation = (args: Lazy[]) => Value;

function nonEmpty(name: string, sequence: Lazy): Sequence {
  const cell = asSequence(sequence);
  if (cell === EMPTY) throw fault('empty-sequence', `${name} of the empty sequence`);
  return cell;
}

function concat(sequences: Lazy): Sequence {
  let cell = asSequence(sequences);
  for (; cell !== EMPTY && asSequence(cell.head) === EMPTY; cell = cell.rest) poll();
  const { tail } = cell;
  return cell === EMPTY ? EMPTY : asSequence(cell.head).append(delay(() => concat(tail)));
}

function elem([wanted, sequence]: Lazy[]): boolean {
  let count = 0;
  for (let cell = asSequence(sequence); cell !== EMPTY; cell = cell.rest) {
    if (equal(wanted, cell.head)) return true;
    if (++count > MAX_MEMBERS)
      throw fault('infinite', `${glimpse(wanted)} is not found in a sequence that seems to be infinite`);
    poll();
  }
  return false;
}

function listOf(set: Lazy): Sequence {
  if (asSet(set).bound < Infinity) return Sequence.of(asSet(set).members);
  return Sequence.stream(cursorOf(asSet(set)));
}

function setsIn(lazy: Lazy): readonly SetValue[] {
  const sets = asSet(lazy);
  return sets instanceof UnsettledSets ? sets.sets : sets.members.map(asSet);
}

export function pairsOf(items: readonly Lazy[]): [Lazy, Lazy][] {
  charge(items.length);
  return items.map((item) => asTuple(item).items as [Lazy, Lazy]);
}

const relationOf = (set: Lazy): [Value, Value][] => pairsOf(asSet(set).members) as [Value, Value][];

function imageUnder(name: string, relation: Lazy, from: 0 | 1): Builtin {
  const images = new Map<Value, Value[]>();
  for (const pair of relationOf(relation))
    if (!images.get(pair[from])?.push(pair[1 - from])) images.set(pair[from], [pair[1 - from]]);
  return new Builtin(name, ([value]) => ExplicitSet.of(images.get(intern(value)) ?? []), [relation]);
}

/**
 * Under the least equivalence that holds the relation, a class is represented by its least member that starts a
 * pair. This pairs each representative with the others of its class, where both are in the set.
 */
function mtransclose([relation, set]: Lazy[]): Value {
  const parents = new Map<Value, Value>();
  const find = (value: Value): Value => {
    let root = value;
    for (; parents.has(root); root = parents.get(root)!) poll();
    if (root !== value) parents.set(value, root);
    return root;
  };
  const related = relationOf(relation);
  for (const [a, b] of related) if (find(a) !== find(b)) parents.set(find(b), find(a));
  const representatives = new Map<Value, Value>();
  for (const [first] of related)
    if (!representatives.has(find(first))) representatives.set(find(first), first);
  const pairs: Tuple[] = [];
  for (const member of new Set(related.flat())) {
    const representative = representatives.get(find(member))!;
    if (member !== representative && asSet(set).has(member) && asSet(set).has(representative))
      pairs.push(new Tuple([representative, member]));
  }
  return ExplicitSet.of(pairs);
}

export const DATA_FUNCTIONS: Record<string, Implementation> = {
  union: ([a, b]) => union([asSet(a), asSet(b)]),
  inter: ([a, b]) => intersection(asSet(a), asSet(b)),
  diff: ([a, b]) => difference(asSet(a), asSet(b)),
  Union: ([sets]) => union(setsIn(sets)),
  Inter: ([sets]) => (isEmpty(asSet(sets)) ? EMPTY_SET : setsIn(sets).reduce(intersection)),
  member: ([value, set]) => asSet(set).has(intern(value)),
  card: ([set]) => asSet(set).size,
  empty: ([set]) => isEmpty(asSet(set)),
  set: ([items]) =>
    asSequence(items).endsWithin(LONGEST_MADE_A_SET)
      ? ExplicitSet.of(asSequence(items).toArray())
      : new GeneratedSet(asSequence(items)),
  seq: ([set]) => listOf(set),
  Set: ([set]) => new Powerset(asSet(set)),
  Seq: ([set]) => new Sequences(asSet(set)),
  Map: ([keys, values]) => new Maps(asSet(keys), asSet(values)),

  length: ([sequence]) => asSequence(sequence).length,
  null: ([sequence]) => asSequence(sequence) === EMPTY,
  head: ([sequence]) => force(nonEmpty('head', sequence).head),
  tail: ([sequence]) => nonEmpty('tail', sequence).rest,
  concat: ([sequences]) => concat(sequences),
  elem,

  mapFromList: ([entries]) => MapValue.of(pairsOf(asSequence(entries).toArray())),
  mapToList: ([map]) =>
    Sequence.of(
      asMap(map)
        .entries()
        .map((entry) => new Tuple(entry)),
    ),
  mapLookup: ([map, key]) => {
    const value = asMap(map).get(key);
    if (value === undefined)
      throw fault('missing-key', `the key ${glimpse(key)} is not in the map ${glimpse(map)}`);
    return force(value);
  },
  mapMember: ([map, key]) => asMap(map).get(key) !== undefined,
  mapUpdate: ([map, key, value]) => asMap(map).with(key, value),
  // The first pair for a key wins, unlike in mapFromList.
  mapUpdateMultiple: ([map, entries]) =>
    MapValue.of([...asMap(map).entries(), ...pairsOf(asSequence(entries).toArray()).reverse()]),
  mapDelete: ([map, key]) => asMap(map).without(key),

  productions: ([prefix]) => completionsOf(asData(prefix)),
  extensions: ([value]) => {
    const prefix = asData(value);
    if (prefix.complete)
      throw fault('too-many-fields', `${glimpse(prefix)} is complete, so it has no extensions`);
    return ExplicitSet.of(
      completionsOf(prefix).members.map((whole) => joinItems((whole as Data).after(prefix))),
    );
  },
  show: ([value]) => Sequence.ofText(show(value)),
  error: ([message]) => {
    throw fault('user-error', asSequence(message).toText() || 'error was called');
  },

  transpose: ([relation]) => ExplicitSet.of(relationOf(relation).map(([a, b]) => new Tuple([b, a]))),
  relational_image: ([relation]) => imageUnder('relational_image', relation, 0),
  relational_inverse_image: ([relation]) => imageUnder('relational_inverse_image', relation, 1),
  mtransclose,
};

/** How many of its first arguments each of these functions forces, in order, before it does anything else. */
export const STRICT_ARGUMENTS = new Map<Implementation, number>(
  Object.entries({
    union: 2,
    inter: 2,
    diff: 2,
    card: 1,
    empty: 1,
    length: 1,
    null: 1,
    head: 1,
    tail: 1,
    mapLookup: 2,
    mapMember: 2,
    mapUpdate: 2,
    mapDelete: 2,
  }).map(([name, count]) => [DATA_FUNCTIONS[name], count]),
);
