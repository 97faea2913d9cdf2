/** Random caching protocols, most of them near to a correct one, and their short executions. */
import fc from 'fast-check';
import { Program } from '../../dist/csp/program/program.js';
import { eventName } from '../../dist/csp/semantics/events.js';
import { Source } from '../../dist/csp/syntax/source.js';
import { ProcessLts } from '../../dist/refinement/network/process-lts.js';
import { NormalForm } from '../../dist/refinement/reduce/normalise.js';

const mostly = (usual, ...others) => fc.constantFrom(...Array(4 * others.length).fill(usual), ...others);

const anyProtocols = fc.record({
  N: mostly(2, 3),
  A: fc.constantFrom(1, 2),
  OUT: fc.constantFrom(1, 1, 2),
  /** Where a read looks, and when. */
  Source: fc.constantFrom('Cached', 'Cached', 'Central', 'Late', 'Late'),
  Pending: fc.constantFrom('Waits', 'Waits', 'Waits', 'Waits', 'Forwards', 'Ignores'),
  Leaves: mostly('Oldest', 'PerAddress', 'Newest'),
  Own: mostly('true', 'false'),
  Forgets: mostly('false', 'true'),
  Hides: mostly('false', 'true'),
  /** What a fence and a swap wait for, if there are any. */
  Fence: fc.constant('Never'),
  Swap: fc.constant('Never'),
});

/** Few of those are correct and also need a log that holds an old snapshot. */
const LATE = { N: 2, A: 2, Source: 'Late', Pending: 'Waits', Leaves: 'Oldest', Hides: 'false' };

export const protocols = fc.oneof(
  { weight: 7, arbitrary: anyProtocols },
  anyProtocols.map((options) => ({ ...options, ...LATE })),
);

export function protocolText(options) {
  // Three nodes with two addresses have too many executions to list.
  const sizes = { ...options, A: options.N === 3 ? 1 : options.A };
  return `${Object.entries(sizes)
    .map(([name, value]) => `${name} = ${value}`)
    .join('\n')}
datatype Sources = Cached | Central | Late
datatype Pendings = Waits | Forwards | Ignores
datatype Orders = Oldest | PerAddress | Newest
datatype Waiting = Never | Drained | Queued | Nothing
Cpu = {1..N}
Addr = {1..A}
channel R, W, commit, load, peek : Cpu.Addr.{0, 1}
channel update, F : Cpu
channel X : Cpu.Addr.{0, 1}.{0, 1}
last(s) = if #s == 1 then head(s) else last(tail(s))
without(<x> ^ s, y) = if x == y then s else <x> ^ without(s, y)
valuesAt(s, a) = <v | (b, v) <- s, b == a>
leaving(out) =
  if null(out) then {}
  else if Leaves == Oldest then {head(out)}
  else if Leaves == Newest then {last(out)}
  else {(a, head(valuesAt(out, a))) | (a, _) <- set(out)}

Node(p, out, in, cache, held) =
  let
    own = <(a, v) | (mine, a, v) <- in, mine and Own> ^ out
    mayRead = Pending != Waits or null(own)
    isLocal(a) = Pending == Forwards and not null(valuesAt(own, a))
    heard(mine, a, v) = if Source == Cached then <(mine, a, v)> else <>
    isIdle = null(held)
    isDue(waiting) = waiting == Nothing or (waiting == Queued and null(out)) or (waiting == Drained and null(own))
  within
       isIdle and #out < OUT & W.p?a?v -> Node(p, out ^ <(a, v)>, in, cache, held)
    [] isIdle and mayRead & ([] a : Addr @
         if isLocal(a) then R.p.a.last(valuesAt(own, a)) -> Node(p, out, in, cache, held)
         else if Source == Cached then R.p.a.mapLookup(cache, a) -> Node(p, out, in, cache, held)
         else if Source == Central then load.p.a?v -> Node(p, out, in, cache, held)
         else peek.p.a?v -> Node(p, out, in, cache, <(a, v)>))
    [] ([] (a, v) : set(held) @ R.p.a.v -> Node(p, out, in, cache, <>))
    [] null(in) & ([] (a, v) : leaving(out) @ commit.p.a.v -> Node(p, without(out, (a, v)), heard(true, a, v), cache, held))
    [] null(in) & commit?q:diff(Cpu, {p})?a?v -> Node(p, out, heard(false, a, v), cache, held)
    [] isIdle and isDue(Fence) & F.p -> Node(p, out, in, cache, held)
    [] isIdle and isDue(Swap) and null(in) & X.p?a?_?v -> Node(p, out, in, mapUpdate(cache, a, v), held)
    [] Swap != Never and null(in) & X?q:diff(Cpu, {p})?a?_?v -> Node(p, out, heard(false, a, v), cache, held)
    [] ([] (mine, a, v) : set(in) @
          update.p -> Node(p, out, <>, if Forgets and not mine and v == 0 then cache else mapUpdate(cache, a, v), held))

Cell(a, v) = commit?p!a?w -> Cell(a, w) [] load?p!a!v -> Cell(a, v) [] peek?p!a!v -> Cell(a, v) [] X?p!a!v?w -> Cell(a, w)
Nodes = [| {| commit, X |} |] p : Cpu @ Node(p, <>, <>, mapFromList(<(a, 0) | a <- <1..A>>), <>)
Open = (Nodes [| {| commit, load, peek, X |} |] (||| a : Addr @ Cell(a, 0))) [[load <- R]]
System = if Hides then Open \\ {| commit |} else Open

channel ask, done : Cpu.Addr
channel got, give : Cpu.Addr.{0, 1}
Reader(p, k) = ask.p?a -> R.p.a?v -> got.p.a.v -> k
Writer(p, k) = give.p?a?v -> W.p.a.v -> done.p.a -> k
Blocking(p) = Reader(p, Blocking(p)) [] Writer(p, Blocking(p)) [] F.p -> Blocking(p) [] X.p?_?_?_ -> Blocking(p)
-- Two requests may be open. They reach the memory in order, or in either order, and are answered in either.
Eager(p) = ask.p?a -> R.p.a?v -> (got.p.a.v -> SKIP ||| (Writer(p, SKIP) [] ask.p?b:diff(Addr, {a}) -> R.p.b?w -> got.p.b.w -> SKIP)) ; Eager(p)
Loose(p) = Reads(p) ||| Writes(p)
Reads(p) = Reader(p, Reads(p))
Writes(p) = Writer(p, Writes(p))
Behind(port) = (System [| {| R, W, F, X |} |] (||| p : Cpu @ port(p))) \\ {| R, W |}
`;
}

/** Visits the traces of a process up to a length. `keyOf` gives traces that need not both be followed the same key. */
export function forEachTrace(text, process, length, keyOf, visit) {
  const program = new Program(new Source('test.csp', text));
  const form = new NormalForm(new ProcessLts(program.process(process).process), 'T');
  let level = [[0, []]];
  for (let depth = 0; depth < length; depth++) {
    const next = new Map();
    for (const [state, trace] of level) {
      for (const [event, target] of form.demands(state).next) {
        const longer = [...trace, eventName(event)];
        next.set(`${target} ${keyOf(longer)}`, [target, longer]);
      }
    }
    level = [...next.values()];
    for (const trace of new Map(level.map(([, each]) => [keyOf(each), each])).values()) visit(trace);
  }
}

/** The order of events within each processor is all that a memory model sees. */
export const byProcessor = (trace) => trace.toSorted((a, b) => a.split('.')[1] - b.split('.')[1]).join();
