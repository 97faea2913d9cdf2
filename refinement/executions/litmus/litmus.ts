/** Runs a litmus test on a named model, or on a process of a script. */
import { asData } from '../../../csp/evaluator/collections.js';
import type { Program } from '../../../csp/program/program.js';
import type { Ledger } from '../../scheduler/ledger.js';
import { ProcessLts } from '../../network/process-lts.js';
import { TsoMemory } from './memories.js';
import { runLitmus, type LitmusResult } from './outcomes.js';
import { portsOf } from './ports.js';
import { ProcessMemory } from './process-memory.js';
import type { LitmusTest } from './test.js';

export function runOnModel(test: LitmusTest, model: string, ledger: Ledger): Omit<LitmusResult, 'model'> {
  return runLitmus(test, new TsoMemory(test, model === 'tso'), ledger);
}

/** Runs a litmus test on a process. `names` are the channels that `--channels` gives. */
export function runOnProcess(
  test: LitmusTest,
  processText: string,
  program: Program,
  names: readonly string[] | undefined,
  ledger: Ledger,
): Omit<LitmusResult, 'model'> {
  const { process, evaluator } = program.process(processText);
  const named = names?.map((name) => evaluator.evaluate(program.expression(name, '--channels'), asData));
  const { ports, fence } = portsOf(named, evaluator.channels());
  const memory = new ProcessMemory(new ProcessLts(process), ports, fence, test);
  const result = runLitmus(test, memory, ledger);
  if (!result.incomplete) memory.requireUpdatesServed();
  const note = 'The memory has no channel of fences, so they did nothing.';
  return memory.skippedFence ? { ...result, notes: [...(result.notes ?? []), note] } : result;
}
