/** What the page can ask for. Editing, checking and exploring have separate threads, so none waits for another. */
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { finalize, map, type Observable } from 'rxjs';
import { ScriptError, collecting } from '../../csp/base/diagnostic.js';
import type { Reply, Request } from '../../csp/simulation/protocol.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { readText, realPath, requireInside, type Fence } from '../../csp/syntax/files.js';
import { Source } from '../../csp/syntax/source.js';
import { LoadedScript, valueOf, type CheckEvent } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { layOut } from '../graphviz/layout.js';
import { bundledModels } from '../examples/models.js';
import type { Analysis, Draft, Start } from './routes.js';
import { saveOver } from './saving.js';

/** For everything but checks, which the user can watch and cancel. */
const LIMITS = { timeout: 30 };

export class Workbench {
  private readonly models = realPath(bundled('models'));
  private readonly editing = new Session();
  private analysing: Promise<unknown> = Promise.resolve();
  private exploring?: { key: string; script: Promise<LoadedScript> };
  /** The user's script and what it includes, which alone may be saved. */
  private readonly own = new Set<string>();
  private fence: Fence = { files: [], folders: [this.models] };

  private constructor(
    private readonly file: string | undefined,
    private readonly set: Draft['set'],
  ) {}

  static async open(file: string | undefined, set: Draft['set'] = {}): Promise<Workbench> {
    const workbench = new Workbench(file && resolve(file), set);
    if (file === undefined) return workbench;
    const { loaded } = await LoadedScript.load(
      resolve(file),
      { text: readText(file) },
      LIMITS,
      workbench.editing,
    );
    const files = [file, ...Object.keys(loaded.texts)].map(realPath);
    workbench.fence = { files, folders: [workbench.models, realPath(dirname(file))] };
    return workbench;
  }

  start(): Start {
    const examples = bundledModels().filter(({ name }) => name.endsWith('.csp'));
    return { file: this.file && basename(this.file), set: this.set, examples };
  }

  analyse({ draft, file }: { draft: Draft; file?: string }): Promise<Analysis> {
    const work = async (): Promise<Analysis> => {
      const script = await this.load(draft, this.editing);
      const files = [...new Set([script.file, ...Object.keys(script.loaded.texts)])].map((path) => {
        const text = collecting([], () => new Source(path, readText(requireInside(path, this.fence))).text);
        const isBundled = realPath(path).startsWith(this.models + sep) && !this.isOwnFolder(path);
        const writable = draft.example === undefined && text !== undefined && !isBundled;
        if (writable) this.own.add(path);
        const folder = isBundled && draft.example === undefined ? this.models : dirname(script.file);
        return { path, name: relative(folder, path), text, writable };
      });
      const symbols = await this.editing.call('symbols', [file ?? script.file], LIMITS);
      return {
        errors: script.errors,
        warnings: script.warnings,
        assertions: script.assertions,
        files,
        symbols,
      };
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
    return script.check({ only: only?.map((index) => script.assertions[index]), coverage, signal }).pipe(
      map(withWarnings),
      finalize(() => void script.close()),
    );
  }

  async simulate(
    { draft, process, request }: { draft: Draft; process: string; request: Request },
    signal: AbortSignal,
  ): Promise<Reply> {
    const { session } = await this.explorer(draft);
    return valueOf(session.call('simulate', [process, request], { ...LIMITS, signal }));
  }

  async evaluate(
    { draft, expression }: { draft: Draft; expression: string },
    signal: AbortSignal,
  ): Promise<string> {
    return (await this.explorer(draft)).evaluate(expression, { ...LIMITS, signal });
  }

  async graph(
    { draft, process }: { draft: Draft; process: string },
    signal: AbortSignal,
  ): Promise<{ svg: string; limit?: string }> {
    const { session } = await this.explorer(draft);
    const { text, limit } = await valueOf(session.call('graph', [process, 'picture'], { ...LIMITS, signal }));
    return { svg: await layOut(text, signal), limit };
  }

  save({ path, base, text }: { path: string; base: string; text: string }): null {
    if (!this.own.has(path))
      throw new ScriptError('unwritable-file', 'only the opened script and its includes can be saved');
    saveOver(requireInside(path, this.fence), base, text);
    return null;
  }

  /** Someone who opens a bundled model by its path means to edit it. */
  private isOwnFolder(path: string): boolean {
    return (
      this.file !== undefined &&
      realPath(this.file).startsWith(this.models + sep) &&
      this.fence.files.includes(realPath(path))
    );
  }

  private load({ example, texts, set }: Draft, session: Session, assert?: string[]): Promise<LoadedScript> {
    const isKnown = example === undefined ? this.file : bundledModels().some(({ name }) => name === example);
    if (!isKnown) throw new ScriptError('unreadable-file', 'there is no such script');
    const file = example === undefined ? this.file! : bundled('models', example);
    return LoadedScript.load(file, { texts, set, assert, fence: this.fence }, LIMITS, session);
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
