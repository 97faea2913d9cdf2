/** The predefined names and their types. `csp/evaluator/builtins.ts` gives their values. */
import { Binding } from '../syntax/tree.js';

const ALWAYS = {
  'union inter diff': 'Set a => ({a}, {a}) -> {a}',
  'Union Inter': 'Set a => ({{a}}) -> {a}',
  member: 'Eq a => (a, {a}) -> Bool',
  card: 'Eq a => ({a}) -> Int',
  empty: 'Set a => ({a}) -> Bool',
  set: 'Set a => (<a>) -> {a}',
  seq: 'Eq a => ({a}) -> <a>',
  Set: 'Set a => ({a}) -> {{a}}',
  Seq: 'Set a => ({a}) -> {<a>}',
  length: '(<a>) -> Int',
  null: '(<a>) -> Bool',
  head: '(<a>) -> a',
  tail: '(<a>) -> <a>',
  concat: '(<<a>>) -> <a>',
  elem: 'Eq a => (a, <a>) -> Bool',
  emptyMap: 'Set k => (| k => v |)',
  mapFromList: 'Set k => (<(k, v)>) -> (| k => v |)',
  mapToList: 'Set k => ((| k => v |)) -> <(k, v)>',
  mapLookup: 'Set k => ((| k => v |), k) -> v',
  mapMember: 'Set k => ((| k => v |), k) -> Bool',
  mapUpdate: 'Set k => ((| k => v |), k, v) -> (| k => v |)',
  mapUpdateMultiple: 'Set k => ((| k => v |), <(k, v)>) -> (| k => v |)',
  mapDelete: 'Set k => ((| k => v |), k) -> (| k => v |)',
  Map: '(Set k, Set v) => ({k}, {v}) -> {(| k => v |)}',
  productions: '(Set b, Yieldable b) => (a =>* b) -> {b}',
  extensions: '(Set a, Yieldable b) => (a => b) -> {a}',
  show: '(a) -> <Char>',
  error: '(<Char>) -> a',
  Int: '{Int}',
  Bool: '{Bool}',
  Char: '{Char}',
  Events: '{Event}',
  Proc: '{Proc}',
  'True False': 'Bool',
  'STOP SKIP DIV': 'Proc',
  'RUN CHAOS': '({Event}) -> Proc',
  BUFFER: '(Int, {(Event, Event)}) -> Proc',
  WEAK_BUFFER: '(Int, Event, {(Event, Event)}) -> Proc',
  SIGNAL_BUFFER: '(Int, Event, Event, {(Event, Event)}) -> Proc',
};

const EXTERNAL = {
  'deter loop chase chase_nocache': '(Proc) -> Proc',
  'prioritise prioritise_nocache': '(Proc, <{Event}>) -> Proc',
  prioritisepo: '(Proc, {Event}, {(Event, Event)}, {Event}) -> Proc',
  'trace_watchdog failure_watchdog': '(Proc, {Event}, Event) -> Proc',
  transpose: '(Set a, Set b) => ({(a, b)}) -> {(b, a)}',
  relational_image: '(Eq a, Set b) => ({(a, b)}) -> (a) -> {b}',
  relational_inverse_image: '(Set a, Eq b) => ({(a, b)}) -> (b) -> {a}',
  mtransclose: 'Eq a => ({(a, a)}, {a}) -> {(a, a)}',
};

export const COMPRESSIONS = [
  'sbisim',
  'dbisim',
  'wbisim',
  'normal',
  'lazynorm',
  'diamond',
  'tau_loop_factor',
  'model_compress',
  'explicate',
  'lazyenumerate',
] as const;

const TRANSPARENT = { [`${COMPRESSIONS.join(' ')} chase chase_nocache`]: '(Proc) -> Proc' };

const TIMED = { WAIT: '(Int) -> Proc', timed_priority: '(Proc) -> Proc' };

/** The type of each predefined name, as an annotation would give it. */
export const BUILTIN_TYPES = new Map<Binding, string>();

function bind(table: Record<string, string>): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  for (const [names, type] of Object.entries(table)) {
    for (const name of names.split(' ')) {
      const binding = new Binding('builtin', name);
      bindings.set(name, binding);
      BUILTIN_TYPES.set(binding, type);
    }
  }
  return bindings;
}

export const BUILTINS = {
  always: bind(ALWAYS),
  external: bind(EXTERNAL),
  transparent: bind(TRANSPARENT),
  timed: bind(TIMED),
};

export function yieldsProcess(builtin: Binding): boolean {
  return BUILTIN_TYPES.get(builtin)!.endsWith('Proc');
}
