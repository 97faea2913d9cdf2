import type { Model } from '../../csp/syntax/tree.js';
import type { Result } from '../../refinement/checks/result.js';
import { MAX_ALDEBARAN_BYTES } from '../../refinement/lts/aldebaran.js';
import { judgementOf } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { complainOf, diagnosticOf } from './diagnostics.js';
import { openInput } from './input.js';
import { searchOptions, type Options } from './options.js';
import { clearProgress, printProgress } from './progress.js';
import { printJson, renderResult } from './report.js';
import { statusOf } from './status.js';
import { interruption, print } from './terminal.js';

export async function compare(
  specification: string,
  implementation: string,
  options: Options & { model: Model; hidden?: string[] },
): Promise<number> {
  const info = {
    assertion: `${specification} [${options.model}= ${implementation}`,
    process: implementation,
    file: implementation,
    line: 1,
  };
  let result: Result | undefined;
  let error: Result['error'];
  try {
    const signal = interruption();
    const first = await openInput(specification, MAX_ALDEBARAN_BYTES, signal);
    const second =
      implementation === specification ? first : await openInput(implementation, MAX_ALDEBARAN_BYTES, signal);
    const judgement = new Session().call('compare', [[first, second], options.model, options.hidden], {
      ...searchOptions(options),
      signal,
      onProgress: (progress) => printProgress(info.assertion, progress),
    });
    result = { ...info, ...(await judgementOf(judgement)) };
    error = result.error;
  } catch (caught) {
    error = diagnosticOf(caught);
  }
  clearProgress();
  if (options.format === 'json')
    printJson(
      implementation,
      error ? { errors: [error] } : { warnings: result!.warnings, results: [result] },
    );
  else if (error) complainOf([error]);
  else {
    print(renderResult(result!, { withLine: false }));
    complainOf(result!.warnings ?? [], 'warning');
  }
  return statusOf({ verdict: result?.verdict ?? 'error', error });
}
