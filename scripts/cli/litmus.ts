import { ScriptError, plural, type Diagnostic } from '../../csp/diagnostic.js';
import { Source } from '../../csp/syntax/source.js';
import { readLitmus } from '../../refinement/consistency/litmus/litmus-file.js';
import type { LitmusResult } from '../../refinement/consistency/litmus/outcomes.js';
import { valueOf } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { complainOf, diagnosticOf, reasonOf } from './diagnostics.js';
import { modelsIn, openScript, timeLimited, type Options } from './options.js';
import { printJson } from './report.js';
import { INCONCLUSIVE, statusOfError, worst } from './status.js';
import { interruption, paint, print, printable, readInput } from './terminal.js';

interface LitmusOptions extends Options {
  readonly model?: string;
  /** The script and the process. Any more are files, which the option has swallowed. */
  readonly against?: string[];
  readonly channels?: string;
}

const MODELS = ['sc', 'tso'];

function render({ model, holds, reason, outcomes = [], notes = [] }: LitmusResult): string {
  if (holds === null) return `${printable(model)}: ${paint('yellow', `inconclusive: ${reason}`)}`;
  const count = outcomes.filter(({ satisfies }) => satisfies).length;
  const lines = outcomes.map(
    ({ values, satisfies }) =>
      `${satisfies ? '*' : ' '} ${Object.entries(values)
        .map((pair) => pair.join('='))
        .join('  ')}`,
  );
  return [
    `${printable(model)}: ${holds ? paint('green', 'holds') : paint('red', 'does not hold')}; ${count} of ${plural(outcomes.length, 'outcome')} ${count === 1 ? 'matches' : 'match'}`,
    ...[...lines, ...notes].map((line) => `  ${printable(line)}`),
  ].join('\n');
}

export async function runLitmusTests(given: string[], options: LitmusOptions): Promise<number> {
  const [scriptFile, process, ...more] = options.against ?? [];
  const files = [...given, ...more];
  if (files.length === 0 || (scriptFile && !process))
    throw new ScriptError('bad-command', 'write it as: cspmc litmus FILE... [--against SCRIPT PROCESS]');
  const models = options.model === undefined && process ? [] : modelsIn(options.model ?? 'all', MODELS);
  const asText = options.format === 'text';
  const limits = timeLimited(options, interruption());
  const session = new Session();
  const script = process ? await openScript(scriptFile, options, limits.signal, session) : undefined;
  const against = { channels: options.channels?.split(',') };
  const statuses: number[] = [];

  for (const file of files) {
    if (limits.signal.aborted) return worst([...statuses, INCONCLUSIVE]);
    const results: LitmusResult[] = [];
    const errors: Diagnostic[] = [...(script?.errors ?? [])];
    try {
      const text = await readInput(file);
      const { name, quantifier, conditionText } = readLitmus(new Source(file, text));
      if (asText)
        print(
          paint(
            'bold',
            printable(`${file === files[0] ? '' : '\n'}${name || file}: ${quantifier} ${conditionText}`),
          ),
        );
      for (const [i, model] of errors.length > 0
        ? []
        : [...models, ...(process ? [process] : [])].entries()) {
        const pending = valueOf(
          session.call('litmus', [{ file, text }, model, i < models.length ? undefined : against], limits),
        );
        results.push(
          await pending.catch((error: unknown) => ({ model, holds: null, reason: reasonOf(error) })),
        );
        if (asText) print(render(results.at(-1)!));
      }
    } catch (error) {
      errors.push(diagnosticOf(error));
    }
    if (asText) complainOf(errors);
    else printJson(file, { errors, results });
    statuses.push(
      ...errors.map(statusOfError),
      ...results.flatMap(({ holds }) => (holds === null ? [INCONCLUSIVE] : [])),
    );
  }
  return worst(statuses);
}
