import type { GraphFormat } from '../../refinement/lts/drawing.js';
import { valueOf } from '../../refinement/session/script.js';
import { complainOf } from './diagnostics.js';
import { openScript, searchOptions, type Options } from './options.js';
import { BAD_INPUT, OK } from './status.js';
import { interruption } from './terminal.js';

export async function graph(
  file: string,
  process: string,
  { format, ...options }: Omit<Options, 'format'> & { format: GraphFormat },
): Promise<number> {
  const signal = interruption();
  const script = await openScript(file, options, signal);
  complainOf(script.errors);
  if (script.errors.length > 0) return BAD_INPUT;
  const { text, warnings } = await valueOf(
    script.session.call('graph', [process, format], { ...searchOptions(options), signal }),
  );
  complainOf(
    warnings.map((message) => ({ code: 'renamed-label', message })),
    'warning',
  );
  globalThis.process.stdout.write(text);
  return OK;
}
