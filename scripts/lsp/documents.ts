/** The open documents, and what the front end makes of each. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Symbols } from '../../csp/program/symbols.js';
import { LoadedScript } from '../../refinement/session/script.js';
import { Session, Stopped } from '../../refinement/session/session.js';
import { Stamps } from './stamps.js';
import { Turns } from './turns.js';

export type Problem = Diagnostic & { readonly severity: 'error' | 'warning' };

interface DocumentAnalysis {
  readonly problems: readonly Problem[];
  /** The files that were read, the root among them. */
  readonly files: string[];
  /** The open documents among them, as they then were. */
  readonly documents: Map<string, { readonly text: string; readonly symbols?: Symbols }>;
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
  private readonly turns = new Turns(() => this.analyseAll());
  /** By their roots, the analyses that still hold unless one of their documents has been edited. */
  private known = new Map<string, DocumentAnalysis>();

  /** With no text, the document is closed. */
  set(uri: string, text?: string): void {
    const file = fileOf(uri);
    // Opening or closing a file may change where any include is found.
    if (text === undefined || !this.open.has(file)) this.known = new Map();
    if (text === undefined) this.open.delete(file);
    else this.open.set(file, { uri, text });
  }

  /** Whether an included file has changed on disk, come or gone since it was last looked for. */
  refresh(): boolean {
    const changed = this.stamps.takeChange();
    if (changed) this.known = new Map();
    return changed;
  }

  uriOf(file: string): string {
    return this.open.get(file)?.uri ?? pathToFileURL(file).href;
  }

  async problems(signal: AbortSignal): Promise<Problem[]> {
    const problems = (await this.turns.next(signal)).flatMap(({ problems }) => problems);
    return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
  }

  /** If the document is edited before its turn comes, the symbols are those of the later text, and it says so. */
  async symbols(uri: string, signal: AbortSignal): Promise<{ symbols?: Symbols; isLater: boolean }> {
    const file = fileOf(uri);
    const asked = this.open.get(file)?.text;
    const found = (await this.turns.next(signal))
      .find(({ files }) => files.includes(file))
      ?.documents.get(file);
    return { symbols: found?.symbols, isLater: found !== undefined && found.text !== asked };
  }

  /** A file that another open one includes may not stand alone, so it is judged as a part of that one. */
  private async analyseAll(): Promise<DocumentAnalysis[]> {
    const { known } = this;
    const texts = Object.fromEntries([...this.open].map(([file, { text }]) => [file, text]));
    const holds = ({ documents }: DocumentAnalysis): boolean =>
      [...documents].every(([file, { text }]) => texts[file] === text);
    let roots: DocumentAnalysis[] = [];
    for (const file of Object.keys(texts)) {
      if (roots.some(({ files }) => files.includes(file))) continue;
      const last = known.get(file);
      const analysis = last && holds(last) ? last : await this.analyse(file, texts);
      known.set(file, analysis);
      roots = [...roots.filter(({ files }) => !analysis.files.includes(files[0])), analysis];
    }
    return roots;
  }

  private async analyse(file: string, texts: Record<string, string>): Promise<DocumentAnalysis> {
    const documents: DocumentAnalysis['documents'] = new Map();
    const started = Date.now();
    const { loaded } = await LoadedScript.load(file, { texts }, LIMITS, this.session);
    for (const each of loaded.sought ?? []) if (!(each in texts)) this.stamps.add(each, started);
    const files = [...new Set([file, ...Object.keys(loaded.texts)])];
    for (const each of files.filter((path) => path in texts))
      documents.set(each, {
        text: texts[each],
        symbols: each in loaded.texts ? await this.symbolsOf(each) : undefined,
      });
    const problems = [
      ...loaded.errors.map((error): Problem => ({ file, ...error, severity: 'error' })),
      ...loaded.warnings.map((warning): Problem => ({ file, ...warning, severity: 'warning' })),
    ];
    return { problems, files, documents };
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
