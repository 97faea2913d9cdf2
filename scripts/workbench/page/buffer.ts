/** One file as it is being edited, and how it stands to the file on disk. */
import type { SourceFile } from '../routes.js';

export class Buffer {
  name: string;
  barred?: string;
  isBundled = false;
  isIncluded = false;
  /** Nothing, if the file has gone, or may not be read. */
  onDisk?: string;
  /** Why the last attempt to save it failed. A conflict is not given here, since it is told from the texts. */
  refusal?: string;
  /** Whether a conflict has stopped an attempt to save it. */
  wasHeldBack = false;
  /** Whether its edits were made before this page was opened. */
  isRestored = false;

  /** `base` is what the edits started from. */
  constructor(
    readonly path: string,
    public base: string,
    public text = base,
  ) {
    this.name = path;
    this.onDisk = base;
  }

  get shortName(): string {
    return this.name.replace(/.*[\\/]/, '');
  }

  get isEdited(): boolean {
    return this.text !== this.base;
  }

  /** The server says nothing of a file that the page may not read. */
  get isDeleted(): boolean {
    return this.onDisk === undefined && (this.isBundled || !this.barred);
  }

  /** A deleted file that has no edits matters only while the script includes it. */
  get isUnsaved(): boolean {
    return this.isEdited || (this.isDeleted && this.isIncluded);
  }

  get isInConflict(): boolean {
    return this.isEdited && this.onDisk !== undefined && this.onDisk !== this.base;
  }

  /** Takes in what is on disk, which replaces the text if that has no edits. Answers whether the text changed. */
  meet({ name, text: onDisk, barred, isBundled }: SourceFile): boolean {
    const { text } = this;
    Object.assign(this, { name, onDisk, barred, isBundled });
    if (onDisk !== undefined && (!this.isEdited || text === onDisk)) this.text = this.base = onDisk;
    return this.text !== text;
  }

  /** Forgets the complaints that no longer hold. */
  settle(): void {
    this.wasHeldBack &&= this.isInConflict;
    this.isRestored &&= this.isUnsaved;
    if (!this.isUnsaved) this.refusal = undefined;
  }
}
