/**
 * An independent account of sets. A universe cuts all the values of a type into a few cells, none of which any of its
 * sets splits. A set is then a plain list of cells, however large or infinite they are.
 */
import fc from 'fast-check';

export const DECLARATIONS = `
datatype Op = Nop | Rd.{0..2} | Wr.{0, 1}.Bool
datatype Tree = Fork.Tree.Tree | Leaf
datatype Term = Atom | List.Seq(Term)
subtype Low = Rd.{0, 1} | Wr.{0}.Bool
datatype Box = Put.Int.Bool | Nil
subtype Upper = Put.{1..}.{true} | Nil
nametype Pairs = (Int, Bool)
nametype UpperPairs = ({1..}, Bool)
nametype FewPairs = ({0, 1}, {true})
nametype Dots = Int.Bool
nametype UpperDots = {1..}.Bool
nametype FewDots = {0, 1}.{true}
channel a
channel c : Int
channel d : Int.Bool
channel m : Op.Bool
`;

/** `text` is one member of the cell, and `size` a BigInt, or Infinity. */
const cell = (text, size = 1n, facts = {}) => ({ text, size, ...facts });
const all = () => true;
const among =
  (...texts) =>
  ({ text }) =>
    texts.includes(text);
const starting =
  (prefix) =>
  ({ text }) =>
    `${text}.`.startsWith(`${prefix}.`);
const integer = (n) => (n < 0 ? `(0 - ${-n})` : `${n}`);

/** In ascending order. */
function integers(top) {
  const near = [-1, 0, 1, 2, 3];
  const cells = [
    cell(integer(-9), Infinity, { n: -9 }),
    ...near.map((n) => cell(integer(n), 1n, { n })),
    cell('4', BigInt(top) - 4n, { n: 4 }),
    cell(`${top}`, 1n, { n: top }),
    cell(`${top + 1}`, Infinity, { n: top + 1 }),
  ];
  const sets = { Int: all };
  for (const from of [-1, 0, 2, 4, top]) {
    sets[`{${integer(from)}..}`] = ({ n }) => n >= from;
    for (const to of [1, 3, top]) sets[`{${integer(from)}..${to}}`] = ({ n }) => n >= from && n <= to;
  }
  if (top <= 5000) sets[`set(<0..${top}>)`] = ({ n }) => n >= 0 && n <= top;
  return { cells, sets, ascending: true };
}

const NUMBERS = [cell(integer(-1), Infinity), cell('0'), cell('1'), cell('2', Infinity)];
const OPS = ['Nop', 'Rd.0', 'Rd.1', 'Rd.2', 'Wr.0.false', 'Wr.0.true', 'Wr.1.false', 'Wr.1.true'];

const flagged = (cells, join) =>
  cells.flatMap(({ text, size }) =>
    [false, true].map((flag) => cell(join(text, flag), size, { first: text, flag })),
  );
const isUpper = ({ first }) => first === '1' || first === '2';
const isFew = ({ first, flag }) => flag && (first === '0' || first === '1');
const productions = (...prefixes) => Object.fromEntries(prefixes.map((p) => [`{| ${p} |}`, starting(p)]));

const events = {
  cells: [
    cell('a'),
    ...NUMBERS.map(({ text, size }) => cell(`c.${text}`, size)),
    ...flagged(NUMBERS, (n, flag) => `d.${n}.${flag}`),
    ...flagged(
      OPS.map((op) => cell(op)),
      (op, flag) => `m.${op}.${flag}`,
    ),
  ],
  sets: {
    Events: all,
    ...productions('a', 'c', 'd', 'm', 'c.0', 'd.0', 'd.1', 'm.Rd', 'm.Wr', 'm.Wr.1', 'm.Nop'),
    '{| c, d |}': (e) => starting('c')(e) || starting('d')(e),
    '{| d, d.0, c |}': (e) => starting('c')(e) || starting('d')(e),
    '{| m.op | op <- Op |}': starting('m'),
  },
};

const ops = {
  cells: OPS.map((op) => cell(op)),
  sets: {
    Op: all,
    Low: among('Rd.0', 'Rd.1', 'Wr.0.false', 'Wr.0.true'),
    ...productions('Rd', 'Wr', 'Wr.0'),
  },
};

const boxes = {
  cells: [cell('Nil'), ...flagged(NUMBERS, (n, flag) => `Put.${n}.${flag}`)],
  sets: {
    Box: all,
    Upper: (box) => box.text === 'Nil' || (isUpper(box) && box.flag),
    ...productions('Put', 'Put.0', 'Put.1'),
  },
};

const trees = {
  cells: [
    cell('Leaf'),
    cell('Fork.Leaf.Leaf'),
    cell('Fork.Leaf.Fork.Leaf.Leaf', Infinity),
    cell('Fork.Fork.Leaf.Leaf.Leaf', Infinity),
  ],
  sets: { Tree: all, ...productions('Fork', 'Fork.Leaf', 'Fork.Fork', 'Fork.Leaf.Fork') },
};

const terms = {
  cells: [cell('Atom'), cell('List.<>'), cell('List.<Atom>'), cell('List.<Atom, Atom>', Infinity)],
  sets: { Term: all, ...productions('List') },
};

const pairs = {
  cells: flagged(NUMBERS, (n, flag) => `(${n}, ${flag})`),
  sets: { Pairs: all, UpperPairs: isUpper, FewPairs: isFew },
};

const dots = {
  cells: flagged(NUMBERS, (n, flag) => `${n}.${flag}`),
  sets: { Dots: all, UpperDots: isUpper, FewDots: isFew },
};

const characters = {
  cells: [cell("'a'"), cell("'b'"), cell("'z'", 0x110000n - 2n)],
  sets: { Char: all },
};

/** `Set`, `Seq` or `Map` over some of the numbers 0, 1 and 2. A cell knows which numbers its members use. */
function collections(cells, apply) {
  const bases = [[], [0], [1], [0, 1], [1, 2], [0, 1, 2]];
  const sets = bases.map((base) => [apply(`{${base}}`), ({ uses }) => uses.every((n) => base.includes(n))]);
  return { cells, sets: Object.fromEntries(sets), partial: true };
}

const SUBSETS = [[], [0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2]];

const powersets = collections(
  SUBSETS.map((uses) => cell(`{${uses}}`, 1n, { uses })),
  (base) => `Set(${base})`,
);

const maps = collections(
  SUBSETS.map((uses) => cell(`mapFromList(<${uses.map((n) => `(${n}, 7)`)}>)`, 1n, { uses })),
  (base) => `Map(${base}, {7})`,
);

const sequences = collections(
  SUBSETS.flatMap((uses) => [
    cell(`<${uses}>`, 1n, { uses }),
    ...(uses.length > 0 ? [cell(`<${uses},${uses}>`, Infinity, { uses })] : []),
  ]),
  (base) => `Seq(${base})`,
);

/** Those that are `partial` have sets whose equality may be beyond deciding. */
const UNIVERSES = {
  few: integers(6),
  thousands: integers(4200),
  billions: integers(3_000_000_000),
  most: integers(Number.MAX_SAFE_INTEGER - 1),
  events,
  ops,
  boxes,
  trees,
  terms,
  pairs,
  dots,
  characters,
  powersets,
  maps,
  sequences,
};

const OPERATIONS = {
  union: (a, b) => a || b,
  inter: (a, b) => a && b,
  diff: (a, b) => a && !b,
  Union: (a, b) => a || b,
  Inter: (a, b) => a && b,
};

/** A set is its text, and whether it holds each cell. */
function applied(name, a, b) {
  const text = /^[A-Z]/.test(name) ? `${name}({${a.text}, ${b.text}})` : `${name}(${a.text}, ${b.text})`;
  return { text, holds: a.holds.map((held, i) => OPERATIONS[name](held, b.holds[i])) };
}

const REBUILDS = [
  (a, x) => applied('union', applied('diff', a, x), applied('inter', x, a)),
  (a, x) => applied('diff', applied('union', x, a), applied('diff', x, a)),
  (a, x) => applied('inter', applied('union', x, a), a),
  (a, x) => x,
  (a, x) => applied('diff', a, x),
];

export const singlesOf = ({ cells }) => cells.filter(({ size }) => size === 1n);

function setsOf(universe) {
  const { cells, sets } = universe;
  const leaf = (text, test) => ({ text, holds: cells.map(test) });
  const named = fc.constantFrom(...Object.entries(sets).map(([text, test]) => leaf(text, test)));
  const listed = fc
    .subarray(singlesOf(universe))
    .map((some) => leaf(`{${some.map(({ text }) => text).join(', ')}}`, (one) => some.includes(one)));
  const nested = (depth) =>
    depth === 0
      ? fc.oneof(named, named, listed)
      : fc.oneof(named, listed, {
          weight: 3,
          arbitrary: fc
            .tuple(fc.constantFrom(...Object.keys(OPERATIONS)), nested(depth - 1), nested(depth - 1))
            .map((parts) => applied(...parts)),
        });
  return nested(2);
}

/** Two sets of one universe, which are often one set built in two ways, and some single members. */
export const setPairs = fc.oneof(
  ...Object.entries(UNIVERSES).map(([name, universe]) =>
    fc
      .tuple(
        setsOf(universe),
        setsOf(universe),
        fc.constantFrom(...REBUILDS),
        fc.subarray(singlesOf(universe), { minLength: 1, maxLength: 2 }),
      )
      .map(([a, x, rebuild, singles]) => ({ name, a, b: rebuild(a, x), singles })),
  ),
);

export const universeOf = ({ name }) => UNIVERSES[name];
