/** `check --mpi`. Rank 0 checks and reports as usual, and the other ranks hold shares of its searches. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { ScriptError } from '../../csp/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { defaultMemory } from '../../refinement/search/budget.js';
import { serve } from '../../refinement/search/crew.js';
import { Mpi } from '../../refinement/search/mpi.js';
import { RankLink } from '../../refinement/search/ranks.js';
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

export async function checkOnRanks(files: string[], options: Options): Promise<number> {
  const mpi = new Mpi();
  mpi.start();
  const link = new RankLink(mpi);
  const ranks = link.gather({
    prints: await fingerprints(files, options),
    host: hostname(),
    memory: defaultMemory(),
  });
  if (link.rank > 0) {
    // Ctrl-C reaches every rank, and rank 0 needs the others if it is to stop in good order.
    process.on('SIGINT', () => undefined);
    serve(link);
    mpi.finish();
    return OK;
  }
  const dismiss = (): void => {
    link.share(null);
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
  const session = new Session(link.size > 1);
  const status = await checkFiles(files, { ...options, maxMemory, workers: 1 }, session);
  if (session.isOutOfStep || status === BUG) {
    await new Promise((flushed) => process.stdout.write('', flushed));
    mpi.abort(status || BUG);
  }
  dismiss();
  return status;
}
