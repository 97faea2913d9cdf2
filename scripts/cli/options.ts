/** The options that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { bytesIn } from '../../refinement/session/options.js';
import type { SearchOptions } from '../../refinement/session/protocol.js';
import { LoadedScript } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { warnOfOverride } from './arguments.js';
import { diagnosticOf } from './diagnostics.js';
import { isPipe, readInput } from './input.js';
import type { Format } from './report.js';

export interface Options extends SearchOptions {
  readonly format?: Format;
  readonly set?: Record<string, string>;
  readonly assert?: string[];
  readonly only?: string[];
  readonly coverage?: boolean;
  readonly syntaxOnly?: boolean;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_,]*(e\d+)?$/.test(text) ? Number(text.replace(/[_,]/g, '')) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ' up'}.`,
    );
  };
}

function seconds(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds above 0.');
}

function bytes(text: string): number {
  if (bytesIn(text) > 0) return bytesIn(text);
  throw new InvalidArgumentError('It must be a size such as 512M or 4G.');
}

function setting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^\s*([A-Za-z][\w']*)\s*=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must have the form NAME=EXPR, as in N=3.');
  if (Object.hasOwn(earlier, name)) warnOfOverride('--set', `${name}=${earlier[name]}`, `${name}=${value}`);
  return { ...earlier, [name]: value };
}

/** The memory models that `--model` names. */
export function modelsIn(list: string, known: readonly string[]): string[] {
  const names = list
    .toLowerCase()
    .replaceAll('-', '_')
    .split(',')
    .map((name) => name.trim());
  const unknown = names.find((name) => name !== 'all' && !known.includes(name));
  if (unknown !== undefined)
    throw new ScriptError(
      'unknown-model',
      `'${unknown}' is not a model here; the choices are all, ${known.join(', ')}`,
    );
  return [...new Set(names.flatMap((name) => (name === 'all' ? known : name)))];
}

export function withFormat(command: Command, formats = ['text', 'json']): Command {
  return command.addOption(
    new Option('--format <format>', 'the form of the output').choices(formats).default(formats[0]),
  );
}

export function withSettings(command: Command): Command {
  return command.option('--set <NAME=EXPR>', 'replace a top-level definition (repeatable)', setting);
}

export function withBudgets(command: Command): Command {
  return command
    .option('--max-states <n>', 'give up, as inconclusive, past this many states', wholeNumber(1))
    .option(
      '--max-memory <size>',
      'give up past this much memory, such as 4G; at least 150M (default: 85% of what is free)',
      bytes,
    )
    .option('--timeout <seconds>', 'give up after this long', seconds);
}

export function withSearch(command: Command): Command {
  return withBudgets(command)
    .option('--workers <n>', 'search threads (default: the cores available)', wholeNumber(1, 256))
    .option('--no-reductions', 'no automatic compression or pruning, so the counts are the plain ones')
    .addOption(
      new Option('--engine <engine>', 'explicit states, decision diagrams, or both (default: auto)').choices([
        'auto',
        'explicit',
        'symbolic',
      ]),
    );
}

export function searchOptions({
  maxStates,
  maxMemory,
  timeout,
  workers,
  reductions,
  engine,
}: Options): SearchOptions {
  return { maxStates, maxMemory, timeout, workers, reductions, engine };
}

/** Some executions and litmus tests are too hard for any solver, so they have a budget even if none is given. */
export function timeLimited(options: Options, signal: AbortSignal): SearchOptions & { signal: AbortSignal } {
  return { ...searchOptions(options), timeout: options.timeout ?? 60, signal };
}

/** Loads a script as the options ask. A file that cannot be read is one more error of the script. */
export async function openScript(
  file: string,
  { set, assert, syntaxOnly }: Options,
  signal?: AbortSignal,
  session = new Session(),
): Promise<LoadedScript> {
  try {
    const text = isPipe(file) ? await readInput(file, undefined, signal) : undefined;
    return await LoadedScript.load(file, { text, set, assert, syntaxOnly }, { signal }, session);
  } catch (error) {
    return LoadedScript.unreadable(file, diagnosticOf(error), session);
  }
}
