import type { Diagnostic } from '../../csp/base/diagnostic.js';
import { Source } from '../../csp/syntax/source.js';
import { readExecution } from '../../refinement/executions/execution-file.js';
import type { Execution } from '../../refinement/executions/execution.js';
import { MODELS } from '../../refinement/executions/models/index.js';
import { requireDefined, undefinedIn, type ExecutionVerdict } from '../../refinement/executions/verdicts.js';
import { valueOf } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { columnsOf, showRefutation } from '../report/executions.js';
import { complainOf, diagnosticOf, reasonOf, showTrace } from './diagnostics.js';
import { readInput } from './input.js';
import { modelsIn, timeLimited, type Options } from './options.js';
import { printJson } from './report.js';
import { INCONCLUSIVE, OK, statusOfError } from './status.js';
import { interruption, paint, print, table } from './terminal.js';

function render(
  { model, allowed, reason, witness = [], refutation }: ExecutionVerdict,
  { operations }: Execution,
): string {
  const events = operations.map(({ text }) => text);
  const verdict =
    allowed === null
      ? paint('yellow', `inconclusive: ${reason}`)
      : allowed
        ? paint('green', 'allowed')
        : paint('red', 'forbidden');
  const lines = witness.flatMap(({ view, order }) => [
    view ? `Order for ${view}:` : 'In this order:',
    showTrace(
      order.map((i) => events[i]),
      '  ',
    ),
  ]);
  if (refutation) {
    const columns = table(
      columnsOf(
        events,
        operations.map(({ processor }) => processor),
        refutation.operations,
      ),
      '   ',
    );
    lines.push(
      'These operations are forbidden by themselves:',
      ...columns.map((line) => `  ${line}`),
      ...showRefutation(refutation, events),
    );
  }
  return [`${model}: ${verdict}`, ...lines.map((line) => line.replace(/^/gm, '  '))].join('\n');
}

export async function judgeExecution(file: string, options: Options & { model?: string }): Promise<number> {
  const asText = options.format === 'text';
  const results: ExecutionVerdict[] = [];
  const warnings: Diagnostic[] = [];
  try {
    const list = options.model ?? 'sc';
    const asked = modelsIn(list, Object.keys(MODELS));
    const signal = interruption();
    const text = await readInput(file, undefined, signal);
    const execution = readExecution(new Source(file, text));
    // A model that was asked for by name is refused. One that only comes with `all` is left out.
    const named = list.split(',').filter((name) => name.trim().toLowerCase() !== 'all');
    for (const model of named.flatMap((name) => modelsIn(name, asked))) requireDefined(model, execution);
    const models = asked.filter((model) => !undefinedIn(model, execution));
    if (models.length < asked.length)
      warnings.push({
        code: 'unsupported-operation',
        message: `only ${models.join(', ')} define atomic operations, so the other models are left out`,
      });
    if (execution.operations.length === 0)
      warnings.push({ code: 'vacuous-pass', message: `${file} has no events, so every model allows it` });
    if (asText) complainOf(warnings, 'warning');
    const session = new Session();
    const limits = timeLimited(options, signal);
    for (const model of models) {
      const pending = valueOf(session.call('execution', [{ file, text }, model], limits));
      results.push(
        await pending.catch((error: unknown) => ({
          model,
          allowed: null,
          reason: reasonOf(error),
        })),
      );
      if (asText) print(render(results.at(-1)!, execution));
    }
  } catch (error) {
    if (asText) complainOf([diagnosticOf(error)]);
    else printJson(file, { errors: [diagnosticOf(error)] });
    return statusOfError(diagnosticOf(error));
  }
  if (!asText) printJson(file, { warnings, results });
  return results.some(({ allowed }) => allowed === null) ? INCONCLUSIVE : OK;
}
