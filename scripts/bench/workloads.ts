/** The benchmarks: each is one state space, as a bundled CSPm model and as a machine for the peers. */
import { command, range, type GuardedProgram } from './machine.js';

export interface Workload {
  readonly name: string;
  readonly model: string;
  readonly set: Readonly<Record<string, number>>;
  readonly assertion: string;
  readonly machine: GuardedProgram;
  /** Set if cspmc proves more than the peers do, with its reductions on, so that the counts differ. */
  readonly proof?: boolean;
  /** Run only when asked for. */
  readonly large?: boolean;
}

/** A queue entry is origin * A * D + address * D + value. A cache cell is its value, or D for none. */
function lazyCachingMachine([N, A, D, IN, OUT]: number[]): GuardedProgram {
  const pairs = A * D;
  const room = (i: number): string => `inLength[${i}] < ${IN}`;
  const push = (queue: string, size: number, i: number, entry: string): string[] => [
    `${queue}q[${i * size} + ${queue}Length[${i}]] = ${entry}`,
    `${queue}Length[${i}] = ${queue}Length[${i}] + 1`,
  ];
  const pop = (queue: string, size: number, i: number): string[] => [
    ...range(size).map(
      (k) => `${queue}q[${i * size + k}] = ${k + 1 < size ? `${queue}q[${i * size + k + 1}]` : 0}`,
    ),
    `${queue}Length[${i}] = ${queue}Length[${i}] - 1`,
  ];
  const commands = range(N).flatMap((i) => {
    const update = `inq[${i * IN}]`;
    const write = `outq[${i * OUT}]`;
    const settled = [
      `outLength[${i}] == 0`,
      ...range(IN).map((k) => `inq[${i * IN + k}] / ${pairs} != ${i + 1}`),
    ].join(' && ');
    return [
      ...range(pairs).map((pair) =>
        command(`outLength[${i}] < ${OUT}`, ...push('out', OUT, i, String(pair))),
      ),
      ...range(A).flatMap((a) => [
        command(`cache[${i * A + a}] != ${D} && ${settled}`),
        command(`cache[${i * A + a}] != ${D}`, `cache[${i * A + a}] = ${D}`),
        command(room(i), ...push('in', IN, i, `${a * D} + memory[${a}]`)),
      ]),
      command(
        `inLength[${i}] > 0`,
        `cache[${i * A} + ${update} % ${pairs} / ${D}] = ${update} % ${D}`,
        ...pop('in', IN, i),
      ),
      command(
        [`outLength[${i}] > 0`, ...range(N).map(room)].join(' && '),
        `memory[${write} / ${D}] = ${write} % ${D}`,
        ...range(N).flatMap((j) => push('in', IN, j, `${(i + 1) * pairs} + ${write}`)),
        ...pop('out', OUT, i),
      ),
    ];
  });
  return {
    arrays: {
      memory: [A, D - 1],
      cache: [N * A, D],
      inq: [N * IN, (N + 1) * pairs - 1],
      inLength: [N, IN],
      outq: [N * OUT, pairs - 1],
      outLength: [N, OUT],
    },
    commands,
  };
}

export function lazyCaching(sizes: number[], more: Partial<Workload> = {}): Workload {
  const [N, A, D, IN, OUT] = sizes;
  const name = `lazy caching ${sizes.join(' ')}${more.proof ? ', SC proved' : ''}`;
  const assertion = more.proof
    ? 'Protocol :[sequentially consistent]: (R, W)'
    : 'Protocol :[deadlock free [F]]';
  return {
    name,
    model: 'lazy-caching/sc.csp',
    set: { N, A, D, IN, OUT },
    assertion,
    machine: lazyCachingMachine(sizes),
    ...more,
  };
}

function philosophers(N: number, SEATS: number): Workload {
  const commands = range(N).flatMap((i) => {
    const left = `fork[${i}]`;
    const right = `fork[${(i + 1) % N}]`;
    const step = (from: number, guard: string, effect: string): ReturnType<typeof command> =>
      command(`diner[${i}] == ${from}${guard && ` && ${guard}`}`, effect, `diner[${i}] = ${(from + 1) % 6}`);
    return [
      step(0, `seated[0] < ${SEATS}`, 'seated[0] = seated[0] + 1'),
      step(1, `${left} == 0`, `${left} = 1`),
      step(2, `${right} == 0`, `${right} = 1`),
      step(3, '', `${left} = 0`),
      step(4, '', `${right} = 0`),
      step(5, '', 'seated[0] = seated[0] - 1'),
    ];
  });
  const machine: GuardedProgram = { arrays: { diner: [N, 5], fork: [N, 1], seated: [1, SEATS] }, commands };
  return {
    name: `${N} philosophers, ${SEATS} seats`,
    model: 'tour/philosophers.csp',
    set: { N, SEATS },
    assertion: 'Served :[deadlock free [F]]',
    machine,
  };
}

/** A cycler's states are numbered so that the first starts with the token, and the rest without, all at 0. */
export function scheduler(N: number): Workload {
  const [WAITS, STARTS, BUSY, FINISHED, PASSED] = range(5);
  const code = (i: number, state: number): number => (i === 0 && state <= STARTS ? 1 - state : state);
  const is = (i: number, state: number): string => `cycler[${i}] == ${code(i, state)}`;
  const to = (i: number, state: number): string => `cycler[${i}] = ${code(i, state)}`;
  const commands = range(N).flatMap((i) => {
    const next = (i + 1) % N;
    return [
      command(is(i, STARTS), to(i, BUSY)),
      command(is(i, BUSY), to(i, FINISHED)),
      command(is(i, PASSED), to(i, WAITS)),
      command(`${is(i, BUSY)} && ${is(next, WAITS)}`, to(i, PASSED), to(next, STARTS)),
      command(`${is(i, FINISHED)} && ${is(next, WAITS)}`, to(i, WAITS), to(next, STARTS)),
    ];
  });
  return {
    name: `Milner's scheduler, ${N} tasks`,
    model: 'tour/scheduler.csp',
    set: { N },
    assertion: 'Scheduler :[deadlock free [F]]',
    machine: { arrays: { cycler: [N, 4] }, commands },
  };
}

/** All but one task's events are hidden. The specification follows that task, so it adds no states to what the peers list. */
function hiddenScheduler(N: number): Workload {
  const specification = 'let Spec = start.0 -> (finish.0 -> Spec |~| STOP) within Spec';
  return {
    ...scheduler(N),
    name: `[FD= with hiding: Milner's scheduler, ${N} tasks`,
    assertion: `(${specification}) [FD= Scheduler |\\ {start.0, finish.0}`,
  };
}

/** The peers cannot express the specification, so they only enumerate the chain. */
function chain(N: number): Workload {
  const commands = [
    ...[1, 2].map((value) => command('cell[0] == 0', `cell[0] = ${value}`)),
    ...range(N - 1).map((i) =>
      command(`cell[${i}] != 0 && cell[${i + 1}] == 0`, `cell[${i + 1}] = cell[${i}]`, `cell[${i}] = 0`),
    ),
    command(`cell[${N - 1}] != 0`, `cell[${N - 1}] = 0`),
  ];
  return {
    name: `chain of ${N} buffers`,
    model: 'tour/buffers.csp',
    set: { N },
    assertion: 'AnyBuffer(N) [FD= Chain',
    machine: { arrays: { cell: [N, 2] }, commands },
  };
}

/** The peers have no priority, so the clock's guard says that no node has a check to make. */
function fischer(N: number, CLAIM: number, PAUSE: number): Workload {
  const [IDLE, CLAIMING, WAITING, CHOSEN, INSIDE] = range(5);
  const longest = Math.max(CLAIM, PAUSE);
  const is = (i: number, phase: number): string => `phase[${i}] == ${phase}`;
  const to = (i: number, phase: number, timer = 0): string[] => [
    `phase[${i}] = ${phase}`,
    `timer[${i}] = ${timer}`,
  ];
  const commands = range(N).flatMap((i) => [
    command(`${is(i, IDLE)} && lock[0] == 0`, ...to(i, CLAIMING, CLAIM)),
    command(is(i, CLAIMING), `lock[0] = ${i + 1}`, ...to(i, WAITING, PAUSE)),
    command(`${is(i, WAITING)} && timer[${i}] == 0 && lock[0] == ${i + 1}`, ...to(i, CHOSEN)),
    command(`${is(i, WAITING)} && timer[${i}] == 0 && lock[0] != ${i + 1}`, ...to(i, IDLE)),
    command(is(i, CHOSEN), ...to(i, INSIDE)),
    command(is(i, INSIDE), 'lock[0] = 0', ...to(i, IDLE)),
  ]);
  const clock = (i: number): string => `phase[${i}] * ${longest + 1} + timer[${i}]`;
  const tock = command(
    range(N)
      .flatMap((i) => [CLAIMING, WAITING].map((phase) => `${clock(i)} != ${phase * (longest + 1)}`))
      .join(' && '),
    ...range(N).map((i) => `timer[${i}] = timer[${i}] - (timer[${i}] + ${longest - 1}) / ${longest}`),
  );
  return {
    name: `Fischer's protocol under priority, ${N} nodes`,
    model: 'tour/fischer.csp',
    set: { N, CLAIM, PAUSE },
    assertion: 'Fischer :[deadlock free [F]]',
    machine: {
      arrays: { phase: [N, INSIDE], timer: [N, longest], lock: [1, N] },
      commands: [...commands, tock],
    },
  };
}

/** Every state is a state of one component, so this measures the evaluator. */
function hanoi(N: number): Workload {
  const moves = range(3).flatMap((from) => range(3).flatMap((to) => (to === from ? [] : [[from, to]])));
  const commands = range(N).flatMap((disc) =>
    moves.map(([from, to]) => {
      const smaller = range(disc).map((other) => `peg[${other}] == ${3 - from - to}`);
      return command([`peg[${disc}] == ${from}`, ...smaller].join(' && '), `peg[${disc}] = ${to}`);
    }),
  );
  const solved = command(
    range(N)
      .map((disc) => `peg[${disc}] == 2`)
      .join(' && '),
  );
  return {
    name: `one large component: Hanoi, ${N} discs`,
    model: 'tour/hanoi.csp',
    set: { N },
    assertion: 'Puzzle :[deadlock free [F]]',
    machine: { arrays: { peg: [N, 2] }, commands: [...commands, solved] },
  };
}

/** A position with no move is no error here, so the machine can always idle. */
export function queens(N: number): Workload {
  const moves = range(N).flatMap((r) =>
    range(N).map((c) => {
      const lines = [`column[${c}]`, `rising[${r + c}]`, `falling[${r - c + N - 1}]`];
      const guard = [`row[0] == ${r}`, ...lines.map((line) => `${line} == 0`)].join(' && ');
      return command(guard, `row[0] = ${r + 1}`, ...lines.map((line) => `${line} = 1`));
    }),
  );
  return {
    name: `${N} queens`,
    model: 'tour/queens.csp',
    set: { N },
    assertion: 'Queens :[divergence free]',
    machine: {
      arrays: { row: [1, N + 1], column: [N, 1], rising: [2 * N - 1, 1], falling: [2 * N - 1, 1] },
      commands: [...moves, command(`row[0] == ${N}`, `row[0] = ${N + 1}`), command('row[0] >= 0')],
    },
  };
}

export const WORKLOADS: Workload[] = [
  lazyCaching([2, 2, 2, 1, 1], { large: true }),
  lazyCaching([4, 1, 2, 1, 1], { large: true }),
  lazyCaching([2, 2, 2, 2, 1]),
  lazyCaching([2, 2, 2, 2, 1], { proof: true }),
  lazyCaching([3, 2, 2, 1, 1]),
  lazyCaching([2, 2, 2, 2, 2], { large: true }),
  philosophers(20, 4),
  scheduler(17),
  hiddenScheduler(17),
  chain(14),
  fischer(8, 2, 3),
  hanoi(11),
];
