/** The command line. Each command's code is loaded only when it runs. */
import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { bundled } from '../../csp/syntax/bundled.js';
import { commaList, labelList, operandsLast, repeatable, watchRepeats } from './arguments.js';
import { bugAdvice, complainOf, diagnosticOf } from './diagnostics.js';
import { leaveDeletedDirectory } from './directory.js';
import { wholeNumber, withBudgets, withFormat, withSearch, withSettings, type Options } from './options.js';
import { watchOutput } from './output.js';
import { clearProgress } from './progress.js';
import { fromFdr, withFdrOptions } from './refines/options.js';
import { BAD_INPUT, BUG, OK, statusOfError } from './status.js';
import { complain } from './terminal.js';

const { version, description } = JSON.parse(readFileSync(bundled('package.json'), 'utf8')) as Record<
  string,
  string
>;
const program = new Command('cspmc').description(description).version(version).exitOverride();
const args = process.argv.slice(2);
const finish = (status: number): void => void (process.exitCode = status);

withSearch(withSettings(withFormat(program.command('check <files...>'))))
  .description('check every assertion')
  .option(
    '--only <line|text>',
    'only the assertions that start on this line or contain this text (repeatable)',
    repeatable,
  )
  .option('--assert <text>', "check this assertion in place of the file's own (repeatable)", repeatable)
  .option('--coverage', 'list each prefix that no run of the checked assertions takes')
  .option('--mpi', 'this process is one rank of a job started by mpiexec')
  .action(async (files: string[], options: Options & { mpi?: boolean }) =>
    finish(
      await (
        options.mpi ? (await import('./cluster.js')).checkOnRanks : (await import('./check.js')).checkFiles
      )(files, options),
    ),
  );

withSettings(withFormat(program.command('typecheck <files...>')))
  .description('find errors without checking anything')
  .option('--syntax-only', 'stop after parsing')
  .action(async (files: string[], options: Options) =>
    finish(await (await import('./typecheck.js')).typecheck(files, options)),
  );

withSearch(withSettings(withFdrOptions(program.command('refines <files...>'))))
  .description("check as FDR's refines does, with its options, output and exit statuses")
  .action(async (files: string[], options) =>
    finish(await (await import('./refines/refines.js')).refines(files, options)),
  );

const evaluation = withBudgets(withSettings(program.command('eval <file> <expressions...>')))
  .description('print the value of each expression')
  .action(async (file: string, expressions: string[], options: Options) =>
    finish(await (await import('./eval.js')).evaluate(file, expressions, options)),
  );

withBudgets(withSettings(withFormat(program.command('graph <file> <process>'), ['svg', 'dot', 'aut'])))
  .description('write the transition system of a process')
  .option('--partial', 'if it is too large for a picture, draw the states nearest the start')
  .action(async (file: string, process: string, options) =>
    finish(await (await import('./graph.js')).graph(file, process, options)),
  );

withBudgets(withSettings(program.command('simulate <file> [process]')))
  .description('step through a process')
  .option('--replay <file>', 'first follow a saved trace, or a counterexample in the JSON of check')
  .option('--random <steps>', 'first take this many steps at random', wholeNumber(0))
  .option('--seed <n>', 'the seed of random steps', wholeNumber(0, 2 ** 32 - 1))
  .option('--skip-hidden', 'take hidden steps as they are needed, and offer only visible events')
  .action(async (file: string, process: string | undefined, options) =>
    finish(await (await import('./simulate.js')).simulate(file, process, options)),
  );

withSearch(withFormat(program.command('compare <spec.aut> <impl.aut>')))
  .description('check refinement between two Aldebaran files')
  .addOption(
    new Option('--model <model>', 'the semantic model')
      .choices(['T', 'F', 'FD', 'V', 'VD', 'R', 'RD'])
      .makeOptionMandatory(),
  )
  .option('--hidden <labels>', 'the labels that are hidden, in place of tau and i (repeatable)', labelList)
  .action(async (spec: string, impl: string, options) =>
    finish(await (await import('./compare.js')).compare(spec, impl, options)),
  );

withBudgets(withFormat(program.command('execution <file>')))
  .description('say whether memory models allow a recorded execution')
  .option(
    '--model <names>',
    'sc, tso, pso, coherence, pram, causal, pc, alpha, itanium, an Itanium variant, or all (repeatable; default: sc)',
    commaList,
  )
  .action(async (file: string, options) =>
    finish(await (await import('./execution.js')).judgeExecution(file, options)),
  );

withBudgets(withSettings(withFormat(program.command('litmus [files...]'))))
  .description("run x86 litmus tests in herd's format")
  .option('--model <names>', 'sc, tso, or both with a comma (repeatable; default: both)', commaList)
  .option('--against <script and process...>', 'run them on a CSP memory: --against SCRIPT PROCESS')
  .option('--channels <names>', "that memory's reads, writes, and any fences and atomics (default: R,W,F,X)")
  .action(async (files: string[], options, command: Command) => {
    // Commander would join the two lists, and so take the second memory for two more tests.
    if (args.filter((arg) => /^--against(=|$)/.test(arg)).length > 1)
      command.error('error: --against takes one memory, but is given twice');
    finish(await (await import('./litmus.js')).runLitmusTests(files, options));
  });

program
  .command('examples [dir]')
  .description('list the bundled models, or copy them to a folder')
  .action(async (folder?: string) => finish((await import('./examples.js')).examples(folder)));

withSearch(withSettings(program.command('ui [file]')))
  .description('open the workbench in a browser')
  .option(
    '--port <n>',
    'the port to listen on, on this machine only (default: any free one)',
    wholeNumber(0, 65535),
  )
  .option('--no-open', 'only print the address')
  .action(async (file: string | undefined, options) => (await import('./ui.js')).ui(file, options));

program
  .command('lsp')
  .description('run the language server on standard input and output')
  // Editors pass flags of their own, such as --stdio.
  .allowUnknownOption()
  .allowExcessArguments()
  .action(async () => (await import('../lsp/server.js')).serve());

program.addHelpText(
  'after',
  '\nA file named - is standard input.\nExit status: 0 all hold, 1 one fails, 2 bad input, 3 inconclusive, 70 a bug in cspmc.',
);

function crash(error: unknown): never {
  clearProgress();
  complain(`cspmc: internal error: ${error instanceof Error ? error.message : String(error)}`);
  if (process.env.CSPMC_DEBUG) complain(String((error as Error).stack));
  complain(bugAdvice());
  process.exit(BUG);
}

watchOutput();
process.on('uncaughtException', crash);
program.commands.forEach(watchRepeats);
program.hook('preAction', (_, command) => leaveDeletedDirectory(command));

try {
  const [name, ...rest] = args;
  const rewritten = name === 'eval' ? operandsLast(evaluation, rest) : name === 'refines' && fromFdr(rest);
  await program.parseAsync(rewritten ? [name, ...rewritten] : args, { from: 'user' });
} catch (error) {
  if (error instanceof CommanderError) finish(error.exitCode === 0 ? OK : BAD_INPUT);
  else {
    clearProgress();
    complainOf([diagnosticOf(error)]);
    finish(statusOfError(diagnosticOf(error)));
  }
}
