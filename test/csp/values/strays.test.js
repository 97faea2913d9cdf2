import test from 'ava';
import { check, evaluator, open, resources } from '../../support/scripts.js';

const PRELUDE = `datatype Slot = None | In.{0..2}
subtype Full = In.{0, 1}
channel get, put : Full
channel pair : {0, 1}.Bool
channel wide : {0..99999}
named = {get.s | s <- Slot}
Get = get?s -> Get
`;
const resultOf = (claim, options) => check(`${PRELUDE}assert ${claim}`, options)[0];

test('an event outside its channel may be named, with a warning', (t) => {
  const claims = [
    'STOP [T= Get \\ named',
    'Get [FD= Get |\\ named',
    'Get [FD= Get [| named |] Get',
    'Get [FD= Get [named || named] Get',
    'Get [FD= || i : {0, 1} @ [named] Get',
    'Get [FD= Get [| {get.None} |> STOP',
    'STOP [T= Get \\ {| get.s | s <- Slot |}',
    'STOP [T= Get \\ {get.In.i | i <- {0..5}}',
    'STOP [T= Get \\ set(<get.s | s <- seq(Slot)>)',
    'STOP [T= pair?x?y -> STOP \\ {| pair.i | i <- {0..3} |}',
    'STOP [T= wide.7 -> STOP \\ Union({productions(wide.i) | i <- {7, 100000}})',
    'RUN({| put |}) [FD= Get [[get.s <- put.s | s <- Slot]]',
    'STOP [T= Get [get.s <-> put.s | s <- Slot] RUN({| put |})',
    'RUN({put.In.1}) [FD= STOP [get.None <-> put.In.0] RUN({put.In.1})',
    'CHAOS(diff(Events, union(named, {| wide |}))) [T= RUN({| put |})',
    'Get [FD= RUN(inter(named, Events))',
    'Get :[deadlock free] :[tau priority]: named',
    'Get :[invariant]: \\ offers @ not empty(inter(offers, named))',
    'Get |= LTL: "G [named]"',
  ];
  for (const claim of claims) {
    for (const engine of ['explicit', 'symbolic']) {
      const { verdict, reason, warnings = [] } = resultOf(claim, { engine });
      t.is(verdict, 'pass', `${claim}: ${reason}`);
      t.true(
        warnings.some(({ code }) => code === 'outside-channel'),
        claim,
      );
    }
  }
});

test('doing an event outside its channel is an error', (t) => {
  const processes = [
    'get.None -> STOP',
    'get!None -> STOP',
    'get?s:Slot -> STOP',
    '(get.None -> STOP) \\ named',
    '[] e : named @ e -> STOP',
    '[] e : {| pair.2 |} @ e -> STOP',
    'let c = pair.2 within c?b -> STOP',
    'let c = pair.2 within c?b:{} -> STOP',
    'let c = pair.2 within c.true -> STOP',
    'RUN(named)',
    'CHAOS({| get.None |})',
    'Get [[get.In.0 <- put.None]]',
    '(pair.0.true -> STOP) [[pair.0 <- pair.2]]',
    '(put.In.0 -> STOP) [put.In.0 <-> get.None] STOP',
    'STOP [get.None <-> put.In.0] RUN({| put |})',
    'STOP [pair.2 <-> pair.0] RUN({| pair.0 |})',
    'STOP \\ {get.(In.7)}',
  ];
  for (const process of processes)
    t.like(
      resultOf(`${process} :[divergence free]`),
      { verdict: 'error', error: { code: 'outside-type', line: 8 } },
      process,
    );
  for (const claim of ['Get :[has trace]: <get.None>', 'Get |= LTL: "G not [get.None]"'])
    t.like(resultOf(claim), { verdict: 'error', error: { code: 'outside-type' } }, claim);
});

test('an event outside its channel is in the sets that name it, and in no type', (t) => {
  const value = evaluator(PRELUDE);
  const cases = {
    '(card(named), card(inter(named, {| get |})))': '(4, 2)',
    'diff(named, Events)': '{get.None, get.In.2}',
    '{(member(e, named), member(e, {| get |}), member(e, Events)) | e <- {get.None}}':
      '{(true, false, false)}',
    '{e | e <- named, e != (get.In.0)}': '{get.None, get.In.1, get.In.2}',
    '{| pair.2 |}': '{pair.2.false, pair.2.true}',
    '{member(s, Slot) | get.s <- {get.In.7}}': '{false}',
    'card(union({| wide |}, {wide.100000, wide.5}))': '100001',
    'card(diff({| wide, pair.2 |}, Events))': '2',
    'union({| wide |}, {wide.100000}) == {| wide |}': 'false',
    'union(diff({| wide |}, {wide.0}), {wide.100000}) <= Events': 'false',
  };
  for (const [text, expected] of Object.entries(cases)) t.is(value(text), expected, text);
  for (const text of ['member(get.None, named)', 'elem(get.None, <get.In.0>)', '(get.In.0) == (get.None)'])
    t.like(value(text), { code: 'outside-type' }, text);
  t.is(
    value('get.None').message,
    'get.None does not exist: field 1 of channel get is None, which is not in Full',
  );
});

test('a place is warned of once, and again when its assertion is checked again', (t) => {
  const { checker } = open(
    `${PRELUDE}assert Get [T= Get\nassert STOP [T= Get \\ named\nassert Get [V= Get [| named |] Get`,
  );
  const places = [0, 1, 2, 1].map((index) =>
    checker.check(resources(), index).warnings?.map(({ line, column }) => `${line}:${column}`),
  );
  t.deepEqual(places, [undefined, ['6:10'], undefined, ['6:10']]);
});
