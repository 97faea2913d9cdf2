/** Runs a litmus test on a memory in every possible way, and judges its condition. */
import { beat } from '../../../csp/values/pulse.js';
import { StateIndex } from '../../lts/state-index.js';
import type { Budget } from '../../search/budget.js';
import { Numbering, type Memory } from './memories.js';
import { DATUM, type Cell, type LitmusTest, type Registers, type Thread, type Word } from './test.js';

export interface LitmusResult {
  readonly model: string;
  /** The truth of the final condition with its quantifier. Null if a budget ran out. */
  readonly holds: boolean | null;
  readonly reason?: string;
  /** Each reachable outcome, and whether it meets the condition inside the quantifier. */
  readonly outcomes?: { readonly values: Record<string, Word>; readonly satisfies: boolean }[];
  readonly notes?: string[];
}

type Local = readonly [position: number, registers: Registers];

/** A loop of more local steps than this pauses, so that one that never ends shows as a repeated state. */
const LONGEST_RUN = 100;

/** Runs on to the next step that touches memory. */
function advanced({ steps, labels }: Thread, start: number, before: Registers): Local {
  const registers = { ...before };
  let position = start;
  for (let step, count = 0; (step = steps[position]) && count < LONGEST_RUN; count++) {
    if (step.kind === 'local') step.run(registers);
    else if (step.kind !== 'jump') break;
    position =
      step.kind === 'jump' && step.when(registers) ? (labels.get(step.label!) ?? steps.length) : position + 1;
  }
  const isLive = ([name, value]: [string, Word]): boolean =>
    value !== 0 && (name !== DATUM || /write|local/.test(steps[position]?.kind));
  return [position, Object.fromEntries(Object.entries(registers).filter(isLive).sort())];
}

/** Each way in which a thread can take its next step, with the state that the memory is left in. */
function movesOf(
  thread: Thread,
  number: number,
  [position, registers]: Local,
  memory: Memory,
  state: number,
): [Local, number][] {
  const step = thread.steps[position];
  const after = (changed = registers): Local => advanced(thread, position + 1, changed);
  switch (step?.kind) {
    case undefined:
      return [];
    case 'read':
      return memory
        .read(state, number, step.location(registers), step.at)
        .map(([value, next]) => [after({ ...registers, [DATUM]: value }), next]);
    case 'write':
      return memory
        .write(state, number, step.location(registers), registers[DATUM] ?? 0, step.at)
        .map((next) => [after(), next]);
    case 'fence':
      return memory.fence(state, number).map((next) => [after(), next]);
    case 'update': {
      const changed = { ...registers };
      const change = (old: Word): Word => ((changed[DATUM] = old), step.run(changed), changed[DATUM]);
      return memory
        .update(state, number, step.location(registers), change, step.at)
        .map((next) => [after(changed), next]);
    }
    default:
      return [[advanced(thread, position, registers), state]];
  }
}

export function runLitmus(test: LitmusTest, memory: Memory, budget: Budget): Omit<LitmusResult, 'model'> {
  const { threads, shown, filter } = test;
  const locations = [
    ...new Set(
      [...shown, ...filter.cells].flatMap(({ thread, name }) => (thread === undefined ? [name] : [])),
    ),
  ];
  const outcomes = new Map<string, NonNullable<LitmusResult['outcomes']>[number]>();
  const record = (finished: Local[], contents: Word[]): void => {
    const valueOf = ({ thread, name }: Cell): Word =>
      thread === undefined ? contents[locations.indexOf(name)] : (finished[thread][1][name] ?? 0);
    const values = Object.fromEntries(shown.map((cell) => [cell.text, valueOf(cell)]));
    if (filter.holds(valueOf))
      outcomes.set(JSON.stringify(values), { values, satisfies: test.condition(valueOf) });
  };

  // A state is the number of each thread's local state, and then the memory's.
  const locals = new Numbering<Local>();
  const states = new StateIndex(threads.length + 1);
  states.add(
    Int32Array.of(...threads.map((thread) => locals.number(advanced(thread, 0, thread.registers))), 0),
    0,
  );
  for (let id = 0; id < states.size; id++) {
    beat();
    budget.requireStates((budget.states = states.size));
    const state = states.states.data.slice(id * states.words, (id + 1) * states.words);
    const [own, shared] = [threads.map((_, i) => locals.values[state[i]]), state[threads.length]];
    for (const next of memory.drift(shared)) states.add(state.with(-1, next), 0);
    threads.forEach((thread, i) => {
      for (const [local, next] of movesOf(thread, i, own[i], memory, shared))
        states.add(state.with(i, locals.number(local)).with(-1, next), 0);
    });
    const contents =
      own.every(([position], i) => position === threads[i].steps.length) &&
      memory.contents(shared, locations);
    for (const values of contents
      ? contents.reduce<Word[][]>(
          (all, some) => all.flatMap((head) => some.map((value) => [...head, value])),
          [[]],
        )
      : [])
      record(own, values);
  }

  const sorted = [...outcomes.keys()]
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((key) => outcomes.get(key)!);
  const count = sorted.filter(({ satisfies }) => satisfies).length;
  return {
    holds: { exists: count > 0, '~exists': count === 0, forall: count === sorted.length }[test.quantifier],
    outcomes: sorted,
    ...(sorted.length === 0 && {
      notes: ['No run finishes with an outcome, so the condition says nothing.'],
    }),
  };
}
