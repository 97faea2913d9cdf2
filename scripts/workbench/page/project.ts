/** One script with its includes, as it is being edited. */
import { BehaviorSubject, Subject, debounceTime } from 'rxjs';
import type { CspError } from '../../../csp/base/diagnostic.js';
import type { Analysis, Draft, SourceFile } from '../routes.js';
import { ask } from './api.js';

export interface Buffer extends SourceFile {
  /** What the edits started from. */
  base: string;
  text: string;
  onDisk: string;
}

const QUIET_MS = 250;

export const isEdited = ({ text, base }: Buffer): boolean => text !== base;

export class Project {
  readonly buffers = new Map<string, Buffer>();
  readonly analysis = new BehaviorSubject<Analysis | undefined>(undefined);
  /** Fires as soon as earlier results stop being about this script. */
  readonly changes = new Subject<void>();
  shown?: string;
  private requests = 0;

  constructor(
    readonly example: string | undefined,
    readonly set: Record<string, string> = {},
  ) {
    this.changes.pipe(debounceTime(QUIET_MS)).subscribe(() => void this.analyse());
  }

  /** Every text goes to the server, so that what is checked is what is seen. */
  draft(buffers = [...this.buffers.values()]): Draft {
    return {
      example: this.example,
      set: { ...this.set },
      texts: Object.fromEntries(buffers.map(({ path, text }) => [path, text])),
    };
  }

  /** Whether places in a draft's file are still right. */
  isAsIn({ texts }: Draft, file: string): boolean {
    return this.buffers.has(file) && this.buffers.get(file)!.text === texts[file];
  }

  edited(): Buffer[] {
    return [...this.buffers.values()].filter(isEdited);
  }

  edit(path: string, text: string): void {
    this.buffers.get(path)!.text = text;
    this.changes.next();
  }

  resize(name: string, value: string | undefined): void {
    if (value === undefined) delete this.set[name];
    else this.set[name] = value;
    this.changes.next();
  }

  async revert(buffer: Buffer): Promise<void> {
    buffer.text = buffer.base = buffer.onDisk;
    this.changes.next();
    await this.analyse();
  }

  async save(): Promise<void> {
    try {
      for (const buffer of this.edited().filter(({ writable }) => writable)) {
        const { path, base, text } = buffer;
        await ask('save', { path, base, text });
        buffer.base = text;
      }
    } finally {
      await this.analyse();
    }
  }

  /** Also takes up changes on disk to the files that have not been edited here. */
  async analyse(): Promise<void> {
    const request = ++this.requests;
    const analysis = await ask('analyse', { draft: this.draft(this.edited()), file: this.shown }).catch(
      ({ diagnostic }: CspError): Analysis => ({
        assertions: [],
        files: [],
        ...this.analysis.value,
        errors: [diagnostic],
        warnings: [],
      }),
    );
    if (request !== this.requests) return;
    for (const file of analysis.files) {
      const known = this.buffers.get(file.path);
      const onDisk = file.text ?? known?.onDisk ?? '';
      if (!known) this.buffers.set(file.path, { ...file, text: onDisk, base: onDisk, onDisk });
      else if (!isEdited(Object.assign(known, { onDisk })) && known.base !== onDisk) {
        known.text = known.base = onDisk;
        this.changes.next();
      }
    }
    this.shown ??= analysis.files[0]?.path;
    this.analysis.next(analysis);
  }
}
