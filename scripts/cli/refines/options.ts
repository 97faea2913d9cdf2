/** FDR's command line. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { CheckingOptions } from '../checking.js';

export interface FdrOptions extends CheckingOptions {
  readonly format: 'plain' | 'json' | 'framed_json';
  readonly brief?: boolean;
  readonly divide?: boolean;
  readonly revealTaus?: boolean;
}

/** FDR takes any start of one of these that fits no other, and wrappers do write `--q`. */
const NAMES = 'archive brief divide format help quiet reveal-taus typecheck version'.split(' ');
const TUNING = /^--(refinement|compiler|cluster|compression|cspm|gui)-/;
const WORKERS = '--refinement-bfs-workers';

function format(text: string): string {
  if (text === 'colour') return 'plain';
  if (['plain', 'json', 'framed_json'].includes(text)) return text;
  throw new InvalidArgumentError(
    `cspmc does not write ${text}: the formats are plain, json and framed_json.`,
  );
}

function archive(): never {
  throw new InvalidArgumentError('cspmc neither writes nor reads archives.');
}

export function withFdrOptions(command: Command): Command {
  return command
    .option('-f, --format <format>', 'plain, json or framed_json', format, 'plain')
    .option('-b, --brief', 'leave out counterexamples')
    .option('-d, --divide', 'give the behaviour of each component too')
    .option('-q, --quiet', 'show no progress and no log')
    .option('-r, --reveal-taus', 'say which event each hidden step was')
    .option('-t, --typecheck', 'find errors without checking anything')
    .addOption(new Option('--archive <file>').argParser(archive).hideHelp())
    .addHelpText(
      'after',
      `\n${WORKERS} is --workers. FDR's other tuning options are ignored.\nThe exit status is 0 when an assertion fails.`,
    );
}

/** If a tuning option lacks its value, it must not swallow a script, whose assertions would then go unchecked. */
function isValue(arg: string | undefined): boolean {
  return arg !== undefined && !/^-(?!\d)|\.(cspm?|fdr\d?)$/i.test(arg);
}

/** Rewrites what Commander cannot be told: abbreviations, and whole families of options. */
export function fromFdr(args: readonly string[]): string[] {
  const kept: string[] = [];
  for (let i = 0; i < args.length; i++) {
    if (args[i] === '--') return [...kept, ...args.slice(i)];
    const [, name, attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(args[i]) ?? [];
    if (!name) kept.push(args[i] === '-v' ? '--version' : args[i]);
    else if (TUNING.test(name)) {
      const value = attached ?? (isValue(args[i + 1]) ? args[++i] : '');
      // To FDR, 0 means one for each core, which is our default.
      if (name === WORKERS && value !== '0') kept.push(`--workers=${value}`);
    } else {
      const fits = NAMES.filter((full) => full.startsWith(name.slice(2)));
      kept.push(fits.length === 1 ? `--${fits[0]}${args[i].slice(name.length)}` : args[i]);
    }
  }
  return kept;
}
