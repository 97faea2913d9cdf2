/** `check --mpi`. Rank 0 checks and reports as usual, and the other ranks hold shares of its searches. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { serve } from '../../refinement/explicit/sharing/coordinator.js';
import { Mpi } from '../../refinement/explicit/sharing/mpi.js';
import { MpiTransport } from '../../refinement/explicit/sharing/ranks.js';
import { defaultMemory } from '../../refinement/budget/machine.js';
import { Session } from '../../refinement/session/session.js';
import { checkFiles } from './check.js';
import { openScript, type Options } from './options.js';
import { BUG, OK } from './status.js';

/** What every rank must agree on, by name. Only rank 0 has standard input. */
async function fingerprints(files: string[], options: Options): Promise<Record<string, string>> {
  const digest = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');
  const session = new Session();
  const scripts: string[][] = [];
  for (const file of files.filter((name) => name !== '-'))
    scripts.push(
      Object.values(
        (await openScript(file, { ...options, syntaxOnly: true }, undefined, session)).loaded.texts,
      ),
    );
  void session.close();
  return {
    'version of cspmc': digest(readFileSync(bundled('package.json'), 'utf8')),
    script: digest(scripts),
    'set of options': digest(Object.entries(options).sort()),
  };
}

/** Where launchers say how many ranks they started. Slurm's comes last, since it may have started only a launcher. */
const SIZE_VARIABLES = [
  'OMPI_COMM_WORLD_SIZE',
  'PMI_SIZE',
  'MV2_COMM_WORLD_SIZE',
  'MPI_LOCALNRANKS',
  'SLURM_STEP_NUM_TASKS',
];
/** Some give only each rank's number. */
const RANK_VARIABLES = ['PMIX_RANK', 'PMI_RANK', 'PMI_ID'];

/** The variable which shows that this process is one of several, if there is one. */
function signOfOtherRanks(): string | undefined {
  const { env } = process;
  const size = SIZE_VARIABLES.find((name) => env[name]);
  return size && Number(env[size]) > 1 ? size : RANK_VARIABLES.find((name) => Number(env[name]) > 0);
}

export async function checkOnRanks(files: string[], options: Options): Promise<number> {
  // A launcher may give each rank a pseudo-terminal, wherever its own output goes.
  process.env.NO_COLOR = '1';
  process.stderr.isTTY = false;
  const mpi = new Mpi();
  mpi.start();
  const transport = new MpiTransport(mpi);
  const sign = transport.size === 1 && signOfOtherRanks();
  if (sign) {
    mpi.finish();
    throw new ScriptError(
      'wrong-mpi',
      `the launcher started several ranks (${sign} is ${process.env[sign]}), but the MPI library sees only this one: set CSPMC_MPI_LIBRARY to the launcher's own library, or give srun the right --mpi`,
    );
  }
  const ranks = transport.gather({
    prints: await fingerprints(files, options),
    host: hostname(),
    memory: defaultMemory(),
  });
  if (transport.rank > 0) {
    // Ctrl-C reaches every rank, and rank 0 needs the others if it is to stop in good order.
    process.on('SIGINT', () => undefined);
    serve(transport);
    mpi.finish();
    return OK;
  }
  const dismiss = (): void => {
    transport.share(null);
    mpi.finish();
  };

  for (const [rank, { prints }] of ranks.entries()) {
    const differing = Object.keys(prints).find((name) => prints[name] !== ranks[0].prints[name]);
    if (!differing) continue;
    dismiss();
    throw new ScriptError('ranks-differ', `rank ${rank} has a different ${differing} from rank 0`);
  }
  // Ranks on one machine share its memory.
  const maxMemory =
    options.maxMemory ??
    Math.min(
      ...ranks.map(({ host, memory }) => memory / ranks.filter((other) => other.host === host).length),
    );
  const session = new Session(transport.size > 1);
  const status = await checkFiles(files, { ...options, maxMemory, workers: 1 }, session);
  if (session.isOutOfStep || status === BUG) {
    await new Promise((flushed) => process.stdout.write('', flushed));
    mpi.abort(status || BUG);
  }
  dismiss();
  return status;
}
