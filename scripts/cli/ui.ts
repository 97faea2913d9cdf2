import { spawn } from 'node:child_process';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { serveWorkbench } from '../workbench/server.js';
import { Workbench } from '../workbench/workbench.js';
import { type Options, searchOptions } from './options.js';
import { OK } from './status.js';
import { print } from './terminal.js';

export async function ui(
  file: string | undefined,
  { set, port = 0, open, ...options }: Options & { port?: number; open: boolean },
): Promise<void> {
  if (file === '-') throw new ScriptError('bad-command', 'the workbench needs a file, not standard input');
  const address = await serveWorkbench(await Workbench.open(file, set, searchOptions(options)), port);
  process.once('SIGINT', () => process.exit(OK));
  print(`The workbench is at ${address}\nPress Ctrl-C to stop it.`);
  if (!open || !process.stdout.isTTY) return;
  const opener =
    process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  // If there is no opener, the printed address will do.
  spawn(opener, [address], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
