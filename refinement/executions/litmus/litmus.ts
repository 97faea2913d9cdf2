/** Runs a litmus test on a named model, or on a process of a script. */
import { asData } from '../../../csp/evaluator/collections.js';
import type { Program } from '../../../csp/program/program.js';
import type { Budget } from '../../lts/budget/budget.js';
import { ProcessLts } from '../../network/process-lts.js';
import { StoreBuffers } from './memories.js';
import { runLitmus, type LitmusResult } from './outcomes.js';
import { portsOf } from './ports.js';
import { ProcessMemory } from './process-memory.js';
import type { LitmusTest } from './test.js';

export function runOnModel(test: LitmusTest, model: string, budget: Budget): Omit<LitmusResult, 'model'> {
  return runLitmus(test, new StoreBuffers(test, model === 'tso'), budget);
}

/** `names` are those of `--channels`. */
export function runOnProcess(
  test: LitmusTest,
  processText: string,
  program: Program,
  names: readonly string[] | undefined,
  budget: Budget,
): Omit<LitmusResult, 'model'> {
  const { process, evaluator } = program.process(processText);
  const named = names?.map((name) => evaluator.evaluate(program.expression(name, '--channels'), asData));
  const { ports, fence } = portsOf(named, evaluator.channels());
  const memory = new ProcessMemory(new ProcessLts(process), ports, fence, test);
  const result = runLitmus(test, memory, budget);
  if (!result.incomplete) memory.requireUpdatesServed();
  const note = 'The memory has no channel of fences, so they did nothing.';
  return memory.skippedFence ? { ...result, notes: [...(result.notes ?? []), note] } : result;
}
