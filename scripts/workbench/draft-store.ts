/** Keeps unsaved text in the user's own folder. A browser's storage belongs to one port, and the next run has another. */
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { causeOf } from '../../csp/syntax/files.js';
import type { KeptDraft } from './routes.js';
import { destinationOf } from './saving.js';

function stateFolder(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  return XDG_STATE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.local/state');
}

/** The drafts of one script and its includes. */
export class DraftStore {
  /** An example goes by its name, and paths are stored from the script's folder, so drafts outlast a new installation. */
  constructor(
    private readonly script: string,
    private readonly example?: string,
  ) {}

  /** The latest comes first. One that cannot be read is left where it is. */
  list(): KeptDraft[] {
    let names: string[];
    try {
      names = readdirSync(this.folder);
    } catch {
      return [];
    }
    return names
      .flatMap((name) => (name.endsWith('.json') && this.read(basename(name, '.json'))) || [])
      .sort((a, b) => b.time - a.time);
  }

  keep(draft: KeptDraft): void {
    const { id, time, path, base, text, replaces, isSpent } = draft;
    const isOvertaken = (version: Pick<KeptDraft, 'id' | 'time'>): boolean =>
      (this.read(version.id)?.time ?? 0) > version.time;
    try {
      if (isOvertaken(draft)) return;
      const file = this.fileOf(id);
      if (isSpent) rmSync(file, { force: true });
      else {
        const stored = { time, path: relative(dirname(this.script), path), base, text };
        mkdirSync(this.folder, { recursive: true, mode: 0o700 });
        writeFileSync(`${file}.tmp`, JSON.stringify(stored), { mode: 0o600 });
        renameSync(`${file}.tmp`, file);
      }
      if (replaces && !isOvertaken(replaces)) rmSync(this.fileOf(replaces.id), { force: true });
    } catch (error) {
      throw new ScriptError('unwritable-file', `the folder for drafts cannot be written: ${causeOf(error)}`);
    }
  }

  private get folder(): string {
    const { script, example } = this;
    const key = example ?? join(destinationOf(dirname(script)), basename(script));
    const hash = createHash('sha256').update(key).digest('hex').slice(0, 16);
    return join(stateFolder(), 'cspmc/drafts', `${basename(script).slice(0, 40)}-${hash}`);
  }

  private fileOf(id: string): string {
    return join(this.folder, `${encodeURIComponent(id)}.json`);
  }

  private read(id: string): KeptDraft | undefined {
    try {
      const { time, path, base, text } = JSON.parse(readFileSync(this.fileOf(id), 'utf8')) as KeptDraft;
      if (typeof time !== 'number' || typeof base !== 'string' || typeof text !== 'string') return undefined;
      return { id, time, path: resolve(dirname(this.script), path), base, text };
    } catch {
      return undefined;
    }
  }
}
