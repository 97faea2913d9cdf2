/** What the page can ask for. Editing, checking and exploring have separate threads, so none waits for another. */
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { finalize, map, type Observable } from 'rxjs';
import { ScriptError } from '../../csp/base/diagnostic.js';
import type { SimulationReply, SimulationRequest } from '../../csp/simulation/protocol.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { readText } from '../../csp/syntax/files.js';
import type { SearchOptions } from '../../refinement/session/protocol.js';
import { LoadedScript, valueOf, type CheckEvent } from '../../refinement/session/script.js';
import { type CallOptions, Session } from '../../refinement/session/session.js';
import { layOut } from '../graphviz/layout.js';
import { bundledModels } from '../examples/models.js';
import { definitionsIn } from './definitions.js';
import { DraftStore } from './draft-store.js';
import type { Analysis, Draft, KeptDraft, SourceFile, Start } from './routes.js';
import { ScriptFiles } from './script-files.js';

/** Checks have no limit of their own, since the user can watch and cancel them. */
const LIMITS = { timeout: 30 };

export class Workbench {
  private analysing: Promise<unknown> = Promise.resolve();
  private exploring?: { key: string; script: Promise<LoadedScript> };

  private constructor(
    private readonly file: string | undefined,
    private readonly set: Draft['set'],
    private readonly search: SearchOptions,
    private readonly editing: Session,
    private readonly disk: ScriptFiles,
  ) {}

  static async open(
    given: string | undefined,
    set: Draft['set'] = {},
    search: SearchOptions = {},
  ): Promise<Workbench> {
    const editing = new Session();
    if (given === undefined) return new Workbench(undefined, set, search, editing, new ScriptFiles([]));
    const file = resolve(given);
    // A file that has been deleted lives on in its draft.
    const orphans = new DraftStore(file).list().filter(({ path }) => !existsSync(path));
    const texts = Object.fromEntries(orphans.reverse().map(({ path, text }) => [path, text]));
    texts[file] ??= readText(given);
    const { loaded } = await LoadedScript.load(file, { texts }, LIMITS, editing);
    return new Workbench(file, set, search, editing, new ScriptFiles([file, ...Object.keys(loaded.texts)]));
  }

  start(): Start {
    const examples = bundledModels().filter(({ name }) => name.endsWith('.csp'));
    const edited = examples
      .map(({ name }) => ({ name, time: new DraftStore(bundled('models', name), name).list()[0]?.time }))
      .filter(({ time }) => time !== undefined)
      .sort((a, b) => b.time - a.time)
      .map(({ name }) => name);
    const file = this.file === undefined ? undefined : { path: this.file, name: basename(this.file) };
    return { file, set: this.set, examples, edited };
  }

  analyse(
    { draft, file, known = [] }: { draft: Draft; file?: string; known?: string[] },
    signal: AbortSignal,
  ): Promise<Analysis> {
    const work = async (): Promise<Analysis> => {
      signal.throwIfAborted();
      const script = await this.load(draft, this.editing);
      const included = [...new Set([script.file, ...Object.keys(script.loaded.texts)])];
      const paths = [...new Set([...included, ...known])];
      const files = paths.map((path) => this.disk.describe(path, script.file, draft.example !== undefined));
      const symbolsOf = (path: string): Promise<Analysis['symbols']> =>
        this.editing.call('symbols', [path], LIMITS);
      const symbols = await symbolsOf(file ?? script.file);
      const definitions = symbols
        ? await definitionsIn(symbols, Object.keys(draft.set), script.loaded.texts, symbolsOf)
        : {};
      const { errors, warnings, assertions } = script;
      return { errors, warnings, assertions, included, files, definitions, symbols };
    };
    return (this.analysing = this.analysing.then(work, work));
  }

  /** Checks some of the script's assertions by their places in it, or else one that is given. */
  async check(
    {
      draft,
      only,
      assertion,
      coverage,
    }: { draft: Draft; only?: number[]; assertion?: string; coverage?: boolean },
    signal: AbortSignal,
  ): Promise<Observable<CheckEvent>> {
    const script = await this.load(draft, new Session(), assertion === undefined ? undefined : [assertion]);
    // The editor shows the warnings about the script, but a given assertion has no place there.
    const unplaced = script.warnings.filter(({ file = '' }) => !(file in script.loaded.texts));
    const withWarnings = (event: CheckEvent): CheckEvent =>
      event.type === 'result' && unplaced.length > 0
        ? { ...event, result: { ...event.result, warnings: unplaced.concat(event.result.warnings ?? []) } }
        : event;
    const picked = only?.map((index) => script.assertions[index]);
    return script.check({ ...this.search, only: picked, coverage, signal }).pipe(
      map(withWarnings),
      finalize(() => void script.close()),
    );
  }

  async simulate(
    { draft, process, request }: { draft: Draft; process: string; request: SimulationRequest },
    signal: AbortSignal,
  ): Promise<SimulationReply> {
    const { session } = await this.explorer(draft);
    return valueOf(session.call('simulate', [process, request], this.budgets(signal)));
  }

  async evaluate(
    { draft, expression }: { draft: Draft; expression: string },
    signal: AbortSignal,
  ): Promise<string> {
    return (await this.explorer(draft)).evaluate(expression, this.budgets(signal));
  }

  async graph(
    { draft, process }: { draft: Draft; process: string },
    signal: AbortSignal,
  ): Promise<{ svg: string; limit?: string }> {
    const { session } = await this.explorer(draft);
    const { text, limit } = await valueOf(session.call('graph', [process, 'picture'], this.budgets(signal)));
    return { svg: await layOut(text, signal), limit };
  }

  /** Some of the user's files, as they are on disk now. */
  files({ paths }: { paths: string[] }): SourceFile[] {
    return paths.map((path) => this.disk.describe(path, this.scriptFor(undefined), false));
  }

  /** Answers false if the file holds something other than `base`. */
  save({ path, base, text }: { path: string; base: string; text: string }): boolean {
    return this.disk.save(path, base, text);
  }

  drafts({ example }: { example?: string }): KeptDraft[] {
    return new DraftStore(this.scriptFor(example), example).list();
  }

  keep({ example, draft }: { example?: string; draft: KeptDraft }): null {
    new DraftStore(this.scriptFor(example), example).keep(draft);
    return null;
  }

  /** For one call of the simulator, the evaluator or the graph. */
  private budgets(signal: AbortSignal): CallOptions {
    const { maxStates, maxMemory, timeout = LIMITS.timeout } = this.search;
    return { maxStates, maxMemory, timeout, signal };
  }

  private scriptFor(example: string | undefined): string {
    const isKnown = example === undefined ? this.file : bundledModels().some(({ name }) => name === example);
    if (!isKnown) throw new ScriptError('unreadable-file', 'there is no such script');
    return example === undefined ? this.file! : bundled('models', example);
  }

  private load({ example, texts, set }: Draft, session: Session, assert?: string[]): Promise<LoadedScript> {
    const request = { texts, set, assert, fence: this.disk.fence };
    return LoadedScript.load(this.scriptFor(example), request, LIMITS, session);
  }

  private async explorer(draft: Draft): Promise<LoadedScript> {
    const key = JSON.stringify(draft);
    if (this.exploring?.key !== key) {
      void this.exploring?.script.then(
        (script) => script.session.retire(),
        () => undefined,
      );
      this.exploring = { key, script: this.load(draft, new Session()) };
    }
    const script = await this.exploring.script;
    script.requireSound();
    return script;
  }
}
