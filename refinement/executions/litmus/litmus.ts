/** Runs a litmus test on a named model, or on a process of a script. */
import { ScriptError } from '../../../csp/base/diagnostic.js';
import { asData } from '../../../csp/evaluator/collections.js';
import type { Program } from '../../../csp/program/program.js';
import type { Data } from '../../../csp/values/dots.js';
import type { Budget } from '../../lts/budget/budget.js';
import { ProcessLts } from '../../network/process-lts.js';
import { MemoryInterface } from '../memory-interface.js';
import { StoreBuffers } from './memories.js';
import { runLitmus, type LitmusResult } from './outcomes.js';
import { ProcessMemory } from './process-memory.js';
import type { LitmusTest } from './test.js';

export function runOnModel(test: LitmusTest, model: string, budget: Budget): Omit<LitmusResult, 'model'> {
  return runLitmus(test, new StoreBuffers(test, model === 'tso'), budget);
}

/** `names` are the channels of reads, writes and perhaps fences. They default to R, W and, if there is one, F. */
export function runOnProcess(
  test: LitmusTest,
  processText: string,
  program: Program,
  names: readonly string[] | undefined,
  budget: Budget,
): Omit<LitmusResult, 'model'> {
  const { process, evaluator } = program.process(processText);
  const [read, write, fence]: (Data | undefined)[] = names
    ? names.map((name) => evaluator.evaluate(program.expression(name, '--channels'), asData))
    : ['R', 'W', 'F'].map((name) => evaluator.channels().find(({ head }) => head.name === name));
  if (!read || !write)
    throw new ScriptError(
      'bad-memory-channel',
      'name the channels of reads and of writes, as in --channels load,store',
    );
  const memory = new ProcessMemory(
    new ProcessLts(process),
    new MemoryInterface(read, write),
    names || fence?.head.fields.length === 1 ? fence : undefined,
    test,
  );
  const result = runLitmus(test, memory, budget);
  const note = 'The memory has no channel of fences, so they did nothing.';
  return memory.skippedFence ? { ...result, notes: [...(result.notes ?? []), note] } : result;
}
