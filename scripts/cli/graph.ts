import { ScriptError } from '../../csp/base/diagnostic.js';
import { valueOf } from '../../refinement/session/script.js';
import { layOut } from '../graphviz/layout.js';
import { complainOf } from './diagnostics.js';
import { openScript, searchOptions, type Options } from './options.js';
import { write } from './output.js';
import { OK, statusOfError, worst } from './status.js';
import { interruption } from './terminal.js';

interface GraphOptions extends Omit<Options, 'format'> {
  readonly format: 'svg' | 'dot' | 'aut';
  readonly partial?: boolean;
}

export async function graph(
  file: string,
  name: string,
  { format, ...options }: GraphOptions,
): Promise<number> {
  const signal = interruption();
  const script = await openScript(file, options, signal);
  complainOf(script.errors);
  if (script.errors.length > 0) return worst(script.errors.map(statusOfError));
  const { text, warnings, limit } = await valueOf(
    script.session.call('graph', [name, format === 'svg' ? 'picture' : format], {
      ...searchOptions(options),
      signal,
    }),
  );
  if (limit && !options.partial)
    throw new ScriptError(
      'limit',
      `${name} is too large to read as a picture, with more than ${limit}: use --partial for the states nearest the start, or --format dot or aut for all`,
    );
  complainOf(
    warnings.map((message) => ({ code: 'renamed-label', message })),
    'warning',
  );
  write(format === 'svg' ? await layOut(text, signal) : text);
  return OK;
}
