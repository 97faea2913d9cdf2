/** The checks on which the default is timed. Each is sized to take one to three seconds in its best mode. */
import { bundled } from '../../csp/syntax/bundled.js';

export const PARTS = ['tuning', 'held-out'] as const;

export interface BenchCheck {
  readonly name: string;
  /** The scheduler is never tuned on a held-out check, so those show whether its tuning carries over. */
  readonly part: (typeof PARTS)[number];
  readonly file: string;
  readonly set: Readonly<Record<string, number>>;
  readonly assertion: string;
  readonly verdict: 'pass' | 'fail';
}

type Unassigned = Omit<BenchCheck, 'part'>;
type Row = [verdict: BenchCheck['verdict'], claim: string, set: BenchCheck['set'], assertion: string];

function checksOf(file: string, title: string, rows: Row[]): Unassigned[] {
  return rows.map(([verdict, claim, set, assertion]) => {
    const sizes = Object.entries(set).map(([name, value]) => `${name}=${value}`);
    return { name: `${[title, ...sizes].join(' ')}: ${claim}, ${verdict}`, file, set, assertion, verdict };
  });
}

const model = (path: string, ...rows: Row[]): Unassigned[] =>
  checksOf(bundled('models', `${path}.csp`), path, rows);
const family = (name: string, ...rows: Row[]): Unassigned[] =>
  checksOf(bundled('scripts/bench/families', `${name}.csp`), name, rows);

const SC = ':[sequentially consistent]: (R, W)';
const TSO = ':[consistent [TSO]]: (R, W) :[fence]: F :[atomic]: X';
const LINEARIZABLE = ':[linearizable]: ((read, value), (write, written))';

/** Every third check is held out, so a new one goes at the end. */
export const CHECKS: BenchCheck[] = [
  model(
    'tour/philosophers',
    ['pass', 'deadlock', { N: 45 }, 'Served :[deadlock free [F]]'],
    ['fail', 'deadlock', { N: 70 }, 'Table :[deadlock free [F]]'],
  ),
  model(
    'tour/fischer',
    ['pass', '[T=', { N: 8, PAUSE: 4 }, 'Alone [T= Fischer |\\ {| enter, leave |}'],
    ['fail', '[T=', { N: 9, PAUSE: 2 }, 'Alone [T= Fischer |\\ {| enter, leave |}'],
  ),
  model(
    'tour/buffers',
    ['pass', '[FD=', { N: 13 }, 'AnyBuffer(N) [FD= Chain'],
    ['pass', 'determinism', { N: 12 }, 'Chain :[deterministic]'],
    ['fail', '[T=', { N: 13 }, 'AnyBuffer(N - 1) [T= Chain'],
  ),
  model('tour/hanoi', ['fail', '[T=', { N: 9 }, 'RUN({| move |}) [T= Puzzle']),
  model('tour/scheduler', ['pass', '[FD=', { N: 200 }, 'InTurn(0) [FD= Scheduler \\ {| finish |}']),
  model('tour/fifo', ['pass', '[FD=', { N: 12 }, 'Buffer(N + 2, put, get) [FD= Fifo']),
  model(
    'tour/queens',
    ['pass', 'divergence', { N: 12 }, 'Queens :[divergence free]'],
    ['fail', '[T=', { N: 12 }, 'RUN({| place |}) [T= Queens'],
  ),
  model(
    'lock-free/stack',
    ['pass', '[T=', { N: 3 }, 'Specification [T= Treiber'],
    ['fail', '[T=', { N: 3 }, 'Specification [T= System(false) \\ Steps'],
  ),
  model(
    'snooping/mesi',
    ['pass', 'SC', { N: 5 }, `Mesi ${SC}`],
    ['pass', 'invariant', { N: 6 }, 'Mesi :[invariant]: singleWriter'],
  ),
  model(
    'directory/german',
    ['pass', 'invariant', { N: 6 }, 'German :[invariant]: singleWriter'],
    ['fail', 'invariant', { N: 8 }, 'System(true) :[invariant]: singleWriter'],
    ['fail', 'SC', { N: 5 }, `System(true) ${SC}`],
  ),
  model('directory/msi', ['pass', 'SC', { N: 2 }, `System(Optimised) ${SC}`]),
  model(
    'memory-models/store-buffer',
    ['pass', 'TSO', { N: 6, B: 3 }, `Machine(InOrder) ${TSO}`],
    ['fail', 'TSO', { N: 3, B: 3 }, `Machine(ByAddress) ${TSO}`],
  ),
  model(
    'lazy-caching/sc',
    ['pass', 'SC', { N: 6 }, `Protocol ${SC}`],
    ['fail', 'SC', { N: 3 }, `Around(Flawed(DirectFill, 3, 1)) ${SC}`],
    ['pass', 'deadlock', { N: 5 }, 'Protocol :[deadlock free [F]]'],
  ),
  family(
    'ports',
    ['pass', 'linearizable', { N: 3, D: 3 }, `Memory ${LINEARIZABLE}`],
    ['fail', 'linearizable', { N: 5, SKIPPED: 5 }, `Memory ${LINEARIZABLE}`],
  ),
  family(
    'ring',
    ['pass', 'deadlock', { N: 700 }, 'Ring :[deadlock free [F]]'],
    ['fail', 'deadlock', { N: 70, RESERVE: 0 }, 'Ring :[deadlock free [F]]'],
    ['pass', 'divergence', { N: 300 }, 'Ring \\ {| link |} :[divergence free]'],
  ),
  family('counter', ['fail', 'deadlock', { N: 14 }, 'Counter :[deadlock free [F]]']),
  family(
    'tiles',
    ['pass', 'determinism', { ROWS: 3, COLUMNS: 3, KINDS: 8 }, 'Puzzle \\ {| shows |} :[deterministic [F]]'],
    ['pass', 'deadlock', { ROWS: 3, COLUMNS: 4, KINDS: 8 }, 'Puzzle :[deadlock free [F]]'],
    ['fail', 'invariant', { ROWS: 3, COLUMNS: 4, KINDS: 4 }, 'Puzzle :[invariant]: unturned'],
  ),
  family(
    'filter',
    ['fail', 'invariant', { N: 5, LEVELS: 2 }, 'Lock :[invariant]: exclusive'],
    ['pass', '[T=', { N: 4, LEVELS: 7 }, 'Alone [T= Lock \\ Accesses'],
  ),
  family(
    'relay',
    ['pass', '[FD=', { N: 10 }, 'Buffer(<>) [FD= Relay'],
    ['fail', '[F=', { N: 13, FAULTY: 13 }, 'Buffer(<>) [F= Relay'],
    ['pass', '[FD= with normal', { N: 12 }, 'Buffer(<>) [FD= Flat(normal)'],
    ['pass', '[F= with wbisim', { N: 9 }, 'Buffer(<>) [F= Nested(wbisim, N)'],
    ['pass', 'deadlock with diamond', { N: 10 }, 'Nested(diamond, N) :[deadlock free]'],
    ['pass', '[FD= with sbisim', { N: 6 }, 'Buffer(<>) [FD= sbisim(Relay)'],
  ),
  family(
    'election',
    ['pass', '[F=', { N: 36 }, 'OneLeader [F= Election'],
    ['fail', '[T=', { N: 18, TWIN: 9 }, 'OneLeader [T= Election'],
    ['fail', 'determinism', { N: 9, TWIN: 4 }, 'Election :[deterministic]'],
  ),
  family(
    'torus',
    [
      'fail',
      'divergence',
      { ROWS: 22, COLUMNS: 22, TOKENS: 22 },
      'Torus \\ {| pass, work |} :[divergence free]',
    ],
    ['fail', 'invariant', { ROWS: 6, COLUMNS: 6, TOKENS: 5 }, 'Torus :[invariant]: spread'],
    ['pass', 'deadlock', { ROWS: 17, COLUMNS: 17, TOKENS: 17 }, 'Torus :[deadlock free [F]]'],
  ),
]
  .flat()
  .map((check, i) => ({ ...check, part: i % 3 === 2 ? 'held-out' : 'tuning' }));
