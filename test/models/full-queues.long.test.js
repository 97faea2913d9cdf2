import test from 'ava';
import { model, open, resources } from '../support/scripts.js';

/** The bundled node, but for one flaw that shows only when a queue is full. */
const SCRIPT = `
include "${model('lazy-caching/every-size.csp')}"

datatype Slip =
    NoSlip | DropsIn | OverwritesIn | EvictsIn | BypassesIn | JumpsIn | DeliversLast | SkipsCache | ReadsPastIn
  | DropsOut | OverwritesOut | BypassesOut | JumpsOut | CommitsLast | ReadsPastOut | SkipsCacheIfMixed
  | SkipsCacheAtLastNode | SkipsCacheAtLastAddress

Slipping(slip)(i) =
  let
    last(q) = if #q == 1 then head(q) else last(tail(q))
    front(q) = if #q == 1 then <> else <head(q)> ^ front(tail(q))
    push(q, e, size, drops, overwrites, jumps) =
      if #q < size then (if slip == jumps and #q == size - 1 then <e> ^ q else q ^ <e>)
      else if slip == drops then q
      else if slip == overwrites then front(q) ^ <e>
      else tail(q) ^ <e>
    pop(q, size, backwards) = if slip == backwards and #q == size then (last(q), front(q)) else (head(q), tail(q))
    S(inq, outq, cache) =
      let
        hasRoom = #inq < IN
        enter(e) = push(inq, e, IN, DropsIn, OverwritesIn, JumpsIn)
        skips(b) = not hasRoom and
          (   slip == SkipsCache or slip == SkipsCacheIfMixed and card({a | (_, a, _) <- set(inq)}) > 1
           or slip == SkipsCacheAtLastNode and i == N or slip == SkipsCacheAtLastAddress and b == A - 1)
      within
           #outq < OUT or member(slip, {DropsOut, OverwritesOut}) &
             W.i?a?d -> S(inq, push(outq, (a, d), OUT, DropsOut, OverwritesOut, JumpsOut), cache)
        [] #outq == OUT and hasRoom and slip == BypassesOut & W.i?a?d -> MW.i.a.d -> S(enter((i, a, d)), outq, cache)
        [] (null(outq) or #outq == OUT and slip == ReadsPastOut)
             and (not awaitsOwn(i, inq) or not hasRoom and slip == ReadsPastIn) &
             ([] (a, d) : cache @ R.i.a.d -> S(inq, outq, cache))
        [] hasRoom and not null(outq) &
             (let ((a, d), rest) = pop(outq, OUT, CommitsLast) within MW.i.a.d -> S(enter((i, a, d)), rest, cache))
        [] hasRoom or member(slip, {DropsIn, OverwritesIn, EvictsIn}) &
             MW?j:diff(Index, {i})?a?d -> S(enter((j, a, d)), outq, cache)
        [] hasRoom & MR.i?a?d -> S(enter((0, a, d)), outq, cache)
        [] not hasRoom and slip == BypassesIn & MR.i?a?d -> S(inq, outq, update(cache, a, d))
        [] not null(inq) &
             (let ((j, a, d), rest) = pop(inq, IN, DeliversLast)
              within CU.i.j.a.d -> S(rest, outq, if skips(a) then cache else update(cache, a, d)))
        [] ([] (a, _) : cache @ CI.i.a -> S(inq, outq, without(cache, a)))
  within S(<>, <>, initial)
`;

/** Whether a tie at the node's own capacities fails. */
function isCaught(slip, sizes) {
  const { checker, assertions, errors } = open(SCRIPT, { set: { Subject: `Slipping(${slip})`, ...sizes } });
  if (errors.length > 0) throw new Error(JSON.stringify(errors));
  return assertions.some(({ assertion }, index) => {
    if (!assertion.includes('Chain(IN)')) return false;
    const { verdict, reason } = checker.check(resources(), index);
    if (verdict !== 'pass' && verdict !== 'fail') throw new Error(reason);
    return verdict === 'fail';
  });
}

const SMALLER = { IN: '2' };

test('a node with no slip is tied', (t) => t.false(isCaught('NoSlip', SMALLER)));

for (const slip of SCRIPT.match(/NoSlip([^]*?)\n\n/)[1].match(/\w+/g))
  test(`the ties at full capacity catch ${slip}`, (t) =>
    t.true(isCaught(slip, slip === 'DropsIn' ? {} : SMALLER)));
