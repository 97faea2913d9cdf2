/** One script with its includes, as it is being edited. */
import { BehaviorSubject, Subject, debounceTime, firstValueFrom, takeUntil } from 'rxjs';
import type { CspError } from '../../../csp/base/diagnostic.js';
import type { Analysis, Draft, KeptDraft } from '../routes.js';
import { ask, stream } from './api.js';
import { Buffer } from './buffer.js';
import { Drafts } from './drafts.js';
import { Overrides } from './overrides.js';

const QUIET_MS = 250;
const NO_ANALYSIS = { assertions: [], included: [], files: [], definitions: {} };

export class Project {
  readonly buffers = new Map<string, Buffer>();
  readonly analysis = new BehaviorSubject<Analysis | undefined>(undefined);
  /** Fires as soon as earlier results stop being about this script. */
  readonly changes = new Subject<void>();
  /** Fires when there may be news of whether files are saved, or their drafts kept. */
  readonly standing = new Subject<void>();
  readonly overrides: Overrides;
  readonly drafts: Drafts;
  shown?: string;
  private readonly restoring: Promise<void>;
  /** Fires when an analysis that is under way would bring old news. */
  private readonly overtaken = new Subject<void>();
  private analysing = Promise.resolve();
  private saving = Promise.resolve();
  /** Whether a text has changed since the last analysis. */
  private isAhead = false;

  /** `key` tells this script from any other in the tab's storage. */
  constructor(
    readonly example: string | undefined,
    readonly key: string,
    set: Draft['set'],
  ) {
    this.overrides = new Overrides(key, set);
    this.drafts = new Drafts(example, key, () => this.standing.next());
    this.restoring = this.drafts.restore().then((drafts) => {
      for (const { path, base, text } of drafts)
        this.buffers.set(
          path,
          Object.assign(new Buffer(path, base, text), { isRestored: true, isIncluded: true }),
        );
      this.shown = drafts[0]?.path;
    });
    this.changes.pipe(debounceTime(QUIET_MS)).subscribe(() => void this.analyse());
  }

  /** Every text in use goes to the server, so that what is checked is what is seen. */
  draft(buffers = this.inUse()): Draft {
    return {
      example: this.example,
      set: this.overrides.values,
      texts: Object.fromEntries(buffers.map(({ path, text }) => [path, text])),
    };
  }

  /** The draft, once any override that the latest edits end has gone. */
  async settledDraft(): Promise<Draft> {
    if (this.isAhead || !this.analysis.value) await this.analyse();
    return this.draft();
  }

  /** Whether places in a draft's file are still right. */
  isAsIn({ texts }: Draft, file: string): boolean {
    return this.buffers.has(file) && this.buffers.get(file)!.text === texts[file];
  }

  /** Whether what was found from a draft is still about this script. */
  isStill(draft: Draft): boolean {
    return (
      JSON.stringify(draft.set) === JSON.stringify(this.overrides.values) &&
      Object.keys(draft.texts).every((file) => this.isAsIn(draft, file))
    );
  }

  /** The script and its includes, then any other file that has edits. */
  inUse(): Buffer[] {
    const included = this.analysis.value?.included.map((path) => this.buffers.get(path)!) ?? [];
    return [...new Set([...included, ...this.unsaved()])];
  }

  unsaved(): Buffer[] {
    return [...this.buffers.values()].filter(({ isUnsaved }) => isUnsaved);
  }

  edit(buffer: Buffer, text: string): void {
    buffer.text = text;
    buffer.refusal = undefined;
    this.isAhead = true;
    this.takeStock();
    this.changes.next();
  }

  override(name: string, value: string | undefined): void {
    this.overrides.set(name, value, this.isAhead ? undefined : this.analysis.value?.definitions[name]);
    this.changes.next();
  }

  revert(buffer: Buffer): Promise<void> {
    this.edit(buffer, (buffer.base = buffer.onDisk ?? buffer.base));
    return this.analyse();
  }

  switchTo(draft: KeptDraft): Promise<void> {
    const buffer = this.buffers.get(draft.path)!;
    this.drafts.switchTo(draft);
    buffer.base = draft.base;
    this.edit(buffer, draft.text);
    return this.analyse();
  }

  /** Saves each file that can be saved. It looks at the disk first, since a file may have been deleted. */
  save(): Promise<void> {
    return this.inTurn(async () => {
      await this.watch();
      for (const buffer of this.unsaved()) await this.write(buffer, buffer.base);
    });
  }

  /** Saves over the version on disk that the page has reported, and no later one. */
  overwrite(buffer: Buffer): Promise<void> {
    const { onDisk = buffer.base } = buffer;
    return this.inTurn(() => this.write(buffer, onDisk));
  }

  /** Takes up any change on disk to the user's files. It costs much less than an analysis if there is none. */
  async watch(): Promise<void> {
    const buffers = this.inUse().filter(({ barred }) => !barred);
    if (!this.analysis.value || buffers.length === 0) return;
    const files = await ask('files', { paths: buffers.map(({ path }) => path) }).catch(() => undefined);
    if (!files || files.some(({ text }, i) => text !== buffers[i].onDisk)) await this.analyse();
  }

  /** Ends when the analysis is of the script as it now is, even if a later call has taken over. */
  async analyse(): Promise<void> {
    await this.restoring;
    this.overtaken.next();
    let awaited = (this.analysing = this.analyseOnce());
    while ((await awaited, awaited !== this.analysing)) awaited = this.analysing;
  }

  private async analyseOnce(): Promise<void> {
    const notOnDisk = (): Buffer[] =>
      [...this.buffers.values()].filter(({ isEdited, isDeleted }) => isEdited || isDeleted);
    const sent = this.draft(notOnDisk());
    const seen = this.draft([...this.buffers.values()]);
    const answers = stream('analyse', {
      draft: sent,
      file: this.shown,
      known: [...this.buffers.keys()],
    }).pipe(takeUntil(this.overtaken));
    let analysis: Analysis | undefined;
    try {
      analysis = await firstValueFrom(answers, { defaultValue: undefined });
    } catch (error) {
      const errors = [(error as CspError).diagnostic];
      return this.analysis.next({ ...NO_ANALYSIS, ...this.analysis.value, errors, warnings: [] });
    }
    if (!analysis) return;
    if (!this.isStill(seen)) return this.analyseOnce();
    const hasChanged = this.meet(analysis);
    // The server could not read a file that has just been deleted, and the page holds the only copy.
    const isPartial = notOnDisk().some(({ path }) => !(path in sent.texts));
    if (hasChanged || (!isPartial && this.overrides.review(analysis))) {
      this.changes.next();
      return this.analyseOnce();
    }
    if (isPartial) return this.analyseOnce();
    for (const buffer of this.buffers.values()) buffer.isIncluded = analysis.included.includes(buffer.path);
    this.isAhead = false;
    if (!this.buffers.get(this.shown ?? '')?.isUnsaved && !analysis.included.includes(this.shown!))
      this.shown = analysis.included[0];
    this.analysis.next(analysis);
    this.takeStock();
  }

  /** Takes in the files of an analysis. Answers whether a text has changed. */
  private meet({ files }: Analysis): boolean {
    let hasChanged = false;
    for (const file of files) {
      if (!this.buffers.has(file.path)) this.buffers.set(file.path, new Buffer(file.path, file.text ?? ''));
      if (this.buffers.get(file.path)!.meet(file)) hasChanged = true;
    }
    return hasChanged;
  }

  private takeStock(): void {
    for (const buffer of this.buffers.values()) buffer.settle();
    this.drafts.follow(this.buffers.values());
    this.standing.next();
  }

  /** Saves run one at a time, so that the second of a double click starts from what the first wrote. */
  private inTurn(work: () => Promise<void>): Promise<void> {
    return (this.saving = this.saving.then(work));
  }

  private async write(buffer: Buffer, base: string): Promise<void> {
    const { path, text, barred } = buffer;
    buffer.refusal = barred;
    try {
      if (barred) return;
      if (await ask('save', { path, base, text })) {
        buffer.base = buffer.onDisk = text;
        // An analysis that read the file before this write must not bring the old text back.
        void this.analyse();
      } else {
        await this.analyse();
        buffer.wasHeldBack = true;
      }
    } catch (error) {
      buffer.refusal = (error as Error).message;
    } finally {
      this.takeStock();
    }
  }
}
