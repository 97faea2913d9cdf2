import { type Diagnostic, grouped, plural, ScriptError } from '../../csp/base/diagnostic.js';
import { Source } from '../../csp/syntax/source.js';
import { readLitmus } from '../../refinement/executions/litmus/litmus-file.js';
import type { LitmusResult } from '../../refinement/executions/litmus/outcomes.js';
import { valueOf } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { complainOf, diagnosticOf, reasonOf } from './diagnostics.js';
import { readInput } from './input.js';
import { modelsIn, openScript, timeLimited, type Options } from './options.js';
import { printJson } from './report.js';
import { INCONCLUSIVE, statusOfError, worst } from './status.js';
import { interruption, paint, print, printable } from './terminal.js';

interface LitmusOptions extends Options {
  readonly model?: string;
  /** The script and the process. Any more are files, which the option has swallowed. */
  readonly against?: string[];
  readonly channels?: string;
}

const MODELS = ['sc', 'tso'];
/** Of an incomplete list, which may be endless: so many that match, and so many that do not. */
const MOST_LISTED = 20;

function render({ model, holds, reason, outcomes = [], incomplete, notes = [] }: LitmusResult): string {
  const count = outcomes.filter(({ satisfies }) => satisfies).length;
  const seen = [0, 0];
  const listed = outcomes.filter(({ satisfies }) => !incomplete || seen[Number(satisfies)]++ < MOST_LISTED);
  const lines = listed.map(
    ({ values, satisfies }) =>
      `${satisfies ? '*' : ' '} ${Object.entries(values)
        .map((pair) => pair.join('='))
        .join('  ')}`,
  );
  if (listed.length < outcomes.length)
    lines.push(`... ${grouped(outcomes.length - listed.length)} more; --format json lists all`);
  const verdict =
    holds === null
      ? paint('yellow', `inconclusive: ${reason}`)
      : holds
        ? paint('green', 'holds')
        : paint('red', 'does not hold');
  const tally = `; ${count} of ${plural(outcomes.length, 'outcome')}${incomplete ? ' found' : ''} ${count === 1 ? 'matches' : 'match'}`;
  return [
    `${printable(model)}: ${verdict}${holds === null && outcomes.length === 0 ? '' : tally}`,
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
    const warnings = new Map<string, Diagnostic>();
    /** Each model repeats those of the file. */
    const warn = (found: readonly Diagnostic[] = []): void => {
      const fresh = found.filter(({ message }) => !warnings.has(message));
      for (const warning of fresh) warnings.set(warning.message, warning);
      if (asText) complainOf(fresh, 'warning');
    };
    try {
      const text = await readInput(file, undefined, limits.signal);
      const test = readLitmus(new Source(file, text));
      const { name, quantifier, conditionText } = test;
      if (asText)
        print(
          paint(
            'bold',
            printable(`${file === files[0] ? '' : '\n'}${name || file}: ${quantifier} ${conditionText}`),
          ),
        );
      warn(test.warnings);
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
        warn(results.at(-1)!.warnings);
      }
    } catch (error) {
      errors.push(diagnosticOf(error));
    }
    if (asText) complainOf(errors);
    else printJson(file, { errors, warnings: [...warnings.values()], results });
    statuses.push(
      ...errors.map(statusOfError),
      ...results.flatMap(({ holds }) => (holds === null ? [INCONCLUSIVE] : [])),
    );
  }
  return worst(statuses);
}
