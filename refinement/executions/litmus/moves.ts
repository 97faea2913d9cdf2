/** The steps that one thread of a litmus test can take. */
import type { Memory } from './memories.js';
import { ADDRESS, DATUM, type Registers, type Thread } from './test.js';
import { overwritten, type Word } from './words.js';

export type Local = readonly [position: number, registers: Registers];

/** A loop of more local steps than this pauses, so that one that never ends shows as a repeated state. */
const LONGEST_RUN = 100;

/** Runs on to the next step that touches memory. */
export function advanced({ steps, labels }: Thread, start: number, before: Registers): Local {
  const registers = { ...before };
  let position = start;
  for (let step, count = 0; (step = steps[position]) && count < LONGEST_RUN; count++) {
    if (step.kind === 'local') step.run(registers);
    else if (step.kind !== 'jump') break;
    position =
      step.kind === 'jump' && step.when(registers) ? (labels.get(step.label!) ?? steps.length) : position + 1;
  }
  const isLive = ([name, value]: [string, Word]): boolean =>
    value !== 0 && ((name !== DATUM && name !== ADDRESS) || /write|local/.test(steps[position]?.kind));
  return [position, Object.fromEntries(Object.entries(registers).filter(isLive).sort())];
}

/** Each way in which a thread can take its next step, with the state that the memory is left in. */
export function movesOf(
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
        .write(state, number, step.location(registers), registers[DATUM] ?? 0, step.width, step.at)
        .map((next) => [after(), next]);
    case 'fence':
      return memory.fence(state, number).map((next) => [after(), next]);
    case 'update': {
      const runOn = (old: Word): Registers => {
        const changed = { ...registers, [DATUM]: old };
        step.run(changed);
        return changed;
      };
      const change = (old: Word): Word => overwritten(old, runOn(old)[DATUM], step.width);
      return memory
        .update(state, number, step.location(registers), change, step.at)
        .map(([old, next]) => [after(runOn(old)), next]);
    }
    default:
      return [[advanced(thread, position, registers), state]];
  }
}
