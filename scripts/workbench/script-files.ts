/** The files that the page may read and save. */
import { dirname, relative, sep } from 'node:path';
import { ScriptError, collecting } from '../../csp/base/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { readText, realPath, requireInside, type Fence } from '../../csp/syntax/files.js';
import { Source } from '../../csp/syntax/source.js';
import type { SourceFile } from './routes.js';
import { type FileForm, destinationOf, formOf, saveOver } from './saving.js';

const NOT_OWN = 'only the opened script and its includes can be saved';

export class ScriptFiles {
  readonly fence: Fence;
  private readonly models = realPath(bundled('models'));
  /** The files that may be saved, each with the form in which it was last seen. */
  private readonly own = new Map<string, FileForm | undefined>();

  /** It is given the user's script, if there is one, and then what that includes. */
  constructor(opened: readonly string[]) {
    this.fence = {
      files: opened.map(destinationOf),
      folders: [this.models, ...opened.slice(0, 1).map((script) => destinationOf(dirname(script)))],
    };
  }

  describe(path: string, script: string, isExample: boolean): SourceFile {
    const real = collecting([], () => requireInside(destinationOf(path), this.fence));
    const text = real && collecting([], () => new Source(path, readText(real)).text);
    const isBundled = isExample || (real !== undefined && this.isBundled(real));
    const barred = isBundled ? 'it is a bundled model' : real ? undefined : NOT_OWN;
    if (!barred) this.own.set(path, text === undefined ? this.own.get(path) : formOf(path));
    const name = relative(isBundled && !isExample ? this.models : dirname(script), path);
    return { path, name, text, barred, isBundled };
  }

  save(path: string, base: string, text: string): boolean {
    if (!this.own.has(path)) throw new ScriptError('unwritable-file', NOT_OWN);
    return saveOver(requireInside(destinationOf(path), this.fence), base, text, this.own.get(path));
  }

  /** Someone who opens a bundled model by its path means to edit it, so it does not count as bundled. */
  private isBundled(real: string): boolean {
    const { files } = this.fence;
    const isModel = (path = ''): boolean => path.startsWith(this.models + sep);
    return isModel(real) && !(isModel(files[0]) && files.includes(real));
  }
}
