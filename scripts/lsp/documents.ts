/** The open documents, and what the front end makes of each. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Symbols } from '../../csp/program/symbols.js';
import { LoadedScript } from '../../refinement/session/script.js';
import { Session, Stopped } from '../../refinement/session/session.js';
import { Stamps } from './stamps.js';

export type Problem = Diagnostic & { readonly severity: 'error' | 'warning' };

interface Analysis {
  readonly problems: readonly Problem[];
  /** The files that were read, the root among them. */
  readonly files: string[];
  readonly symbols: Map<string, Symbols | undefined>;
}

const LIMITS = { timeout: 30 };

/** A document that is not a file on this machine is named by its URI. */
function fileOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

export class Documents {
  private readonly open = new Map<string, { uri: string; text: string }>();
  private readonly session = new Session();
  private readonly stamps = new Stamps();
  private latest?: Promise<Analysis[]>;
  private running: Promise<unknown> = Promise.resolve();

  /** With no text, the document is closed. */
  set(uri: string, text?: string): void {
    if (text === undefined) this.open.delete(fileOf(uri));
    else this.open.set(fileOf(uri), { uri, text });
    this.latest = undefined;
  }

  /** Whether an included file has changed on disk, come or gone since it was last looked for. */
  refresh(): boolean {
    const changed = this.stamps.takeChange();
    if (changed) this.latest = undefined;
    return changed;
  }

  uriOf(file: string): string {
    return this.open.get(file)?.uri ?? pathToFileURL(file).href;
  }

  async problems(): Promise<Problem[]> {
    const problems = (await this.analyses()).flatMap(({ problems }) => problems);
    return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
  }

  async symbols(uri: string): Promise<Symbols | undefined> {
    const file = fileOf(uri);
    return (await this.analyses()).find(({ files }) => files.includes(file))?.symbols.get(file);
  }

  private analyses(): Promise<Analysis[]> {
    return (this.latest ??= this.running =
      this.running.then(
        () => this.analyseAll(),
        () => this.analyseAll(),
      ));
  }

  /** A file that another open one includes may not stand alone, so it is judged as a part of that one. */
  private async analyseAll(): Promise<Analysis[]> {
    const texts = Object.fromEntries([...this.open].map(([file, { text }]) => [file, text]));
    let roots: Analysis[] = [];
    this.stamps.clear();
    for (const file of Object.keys(texts)) {
      if (roots.some(({ files }) => files.includes(file))) continue;
      const analysis = await this.analyse(file, texts);
      roots = [...roots.filter(({ files }) => !analysis.files.includes(files[0])), analysis];
    }
    return roots;
  }

  private async analyse(file: string, texts: Record<string, string>): Promise<Analysis> {
    const symbols: Analysis['symbols'] = new Map();
    const started = Date.now();
    const { loaded } = await LoadedScript.load(file, { texts }, LIMITS, this.session);
    for (const each of loaded.sought ?? []) if (!(each in texts)) this.stamps.add(each, started);
    const files = [...new Set([file, ...Object.keys(loaded.texts)])];
    for (const each of Object.keys(loaded.texts))
      if (each in texts) symbols.set(each, await this.symbolsOf(each));
    const problems = [
      ...loaded.errors.map((error): Problem => ({ file, ...error, severity: 'error' })),
      ...loaded.warnings.map((warning): Problem => ({ file, ...warning, severity: 'warning' })),
    ];
    return { problems, files, symbols };
  }

  private async symbolsOf(file: string): Promise<Symbols | undefined> {
    try {
      return await this.session.call('symbols', [file], LIMITS);
    } catch (error) {
      if (error instanceof Stopped) return undefined;
      throw error;
    }
  }
}
