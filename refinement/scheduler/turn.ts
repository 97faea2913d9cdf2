/** The turn of the task that is running, and the ways for a task to keep to it. */
import { within, workDone } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import type { Task } from './task.js';
import { LEAST_OVERRUN, RETRY_GROWTH, TURN } from './weights.js';

const RETRIED = path('scheduler: a step cut off and tried again');

/** The count of work at which the running task should yield. With no rival, its turn never ends. */
let turnEnd = Infinity;
/** The count of work up to which a cut would lose nothing. */
let banked = 0;

export function isTurnOver(): boolean {
  return workDone() >= turnEnd;
}

/** Resumes a task for some work, or for what is left of the present turn if that is less. */
export function giveTurn<T>(task: Task<T>, length: number): IteratorResult<void, T> {
  const outer = turnEnd;
  turnEnd = Math.min(outer, workDone() + length);
  try {
    return task.next();
  } finally {
    turnEnd = outer;
  }
}

/** Says that the work so far is kept, even if the step that it belongs to is cut off. */
export function bank(): void {
  banked = workDone();
}

/**
 * Takes steps until one answers something, and yields whenever the turn is over. The evaluator cannot pause, so a step that
 * runs far past the turn is cut off at a poll, and is taken again in a later turn with a larger allowance.
 */
export function* stepping<T>(step: () => T | undefined): Task<T> {
  let lost = 0;
  const takeSteps = (): T | undefined => {
    for (;;) {
      bank();
      const answer = step();
      lost = 0;
      if (answer !== undefined || isTurnOver()) return answer;
    }
  };
  for (;;) {
    const allowance = Math.max(0, turnEnd - workDone()) + LEAST_OVERRUN.value + RETRY_GROWTH * lost;
    const ended = allowance === Infinity ? { value: takeSteps() } : within(allowance, takeSteps);
    if (ended?.value !== undefined) return ended.value;
    if (!ended) {
      RETRIED.taken++;
      lost = Math.max(lost, workDone() - banked);
    }
    yield;
  }
}

/** One step, which may be cut off and taken again. */
export function* retrying<T>(work: () => T): Task<T> {
  return (yield* stepping(() => ({ value: work() }))).value;
}

/** Runs a task until it answers, or until a test that is made after each turn says to give it up. */
export function* until<T>(isEnough: () => boolean, task: Task<T>): Task<T | undefined> {
  try {
    while (!isEnough()) {
      const step = giveTurn(task, TURN.value);
      if (step.done) return step.value;
      if (isTurnOver()) yield;
    }
    return undefined;
  } finally {
    close(task);
  }
}

/** Runs a task for about so much work, and answers nothing if that is not enough. */
export function* atMost<T>(allowance: number, task: Task<T>): Task<T | undefined> {
  let spent = 0;
  try {
    while (spent <= allowance) {
      const before = workDone();
      const step = giveTurn(task, allowance - spent + 1);
      if (step.done) return step.value;
      spent += workDone() - before;
      if (isTurnOver()) yield;
    }
    return undefined;
  } finally {
    close(task);
  }
}

/** Runs a task to its end, with no regard to any rival. */
export function complete<T>(task: Task<T>): T {
  const outer = turnEnd;
  turnEnd = Infinity;
  try {
    for (;;) {
      const step = task.next();
      if (step.done) return step.value;
    }
  } finally {
    turnEnd = outer;
  }
}

/** Ends a task that is suspended, so that its `finally` blocks free what it holds. */
export function close(task: Task<unknown>): void {
  task.return(undefined);
}
