import type { Model } from '../../csp/syntax/tree.js';
import type { Result } from '../../refinement/checks/result.js';
import { MAX_ALDEBARAN_BYTES } from '../../refinement/lts/aldebaran.js';
import { judgementOf } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { complainOf, diagnosticOf } from './diagnostics.js';
import { searchOptions, type Options } from './options.js';
import { clearProgress, printProgress } from './progress.js';
import { printJson, renderResult } from './report.js';
import { statusOf } from './status.js';
import { interruption, print, readInput } from './terminal.js';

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
    const files = await Promise.all(
      [specification, implementation].map(async (file) => ({
        file,
        text: await readInput(file, MAX_ALDEBARAN_BYTES),
      })),
    );
    const judgement = new Session().call('compare', [files, options.model, options.hidden], {
      ...searchOptions(options),
      signal: interruption(),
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
