/** Has the server keep every unsaved text. The tab holds a copy too, for the keys typed just before a reload. */
import type { KeptDraft } from '../routes.js';
import { ask } from './api.js';
import type { Buffer } from './buffer.js';
import { Remembered } from './tab-storage.js';

export class Drafts {
  /** Drafts that other pages left, of files for which this one shows another text. */
  others: KeptDraft[] = [];
  /** Why the latest text is not kept, if it is not. */
  failure?: string;
  /** The draft that each file follows. */
  private readonly latest = new Map<string, KeptDraft>();
  private readonly ownIds = new Set<string>();
  private readonly unsent = new Map<string, KeptDraft>();
  private readonly copy: Remembered<KeptDraft[]>;
  private isSending = false;

  constructor(
    private readonly example: string | undefined,
    script: string,
    private readonly onFailureChange: () => void,
  ) {
    this.copy = new Remembered('drafts', script);
  }

  /** Whether closing the page now would lose text. */
  get isBehind(): boolean {
    return [...this.unsent.values()].some(({ isSpent }) => !isSpent);
  }

  /** Answers a draft for each file that has any, the latest first. This tab's own wins over another's. */
  async restore(): Promise<KeptDraft[]> {
    const own = this.copy.get() ?? [];
    for (const draft of own) this.unsent.set(draft.id, draft);
    await this.send();
    const stored = await ask('drafts', { example: this.example }).catch(() => []);
    for (const draft of [...own.filter(({ isSpent }) => !isSpent), ...stored]) {
      const chosen = this.latest.get(draft.path);
      if (!chosen) this.latest.set(draft.path, draft);
      else if (chosen.id !== draft.id && chosen.text !== draft.text) this.others.push(draft);
    }
    return [...this.latest.values()].sort((a, b) => b.time - a.time);
  }

  /** Follows one of the other drafts. The one that its file followed joins the others. */
  switchTo(draft: KeptDraft): void {
    const left = this.latest.get(draft.path);
    this.others = this.others.filter((each) => each !== draft).concat(left && !left.isSpent ? left : []);
    this.latest.set(draft.path, draft);
    this.copy.set([...this.latest.values()]);
  }

  /** Brings the drafts up to date with the buffers, and tries again to send any that could not be sent. */
  follow(buffers: Iterable<Buffer>): void {
    for (const { path, base, text, isUnsaved } of buffers) {
      const last = this.latest.get(path);
      const isLive = last !== undefined && !last.isSpent;
      if (isUnsaved ? isLive && last.text === text && last.base === base : !isLive) continue;
      const lineage =
        last && this.ownIds.has(last.id)
          ? last
          : { id: crypto.randomUUID(), replaces: last && { id: last.id, time: last.time } };
      const time = Math.max(Date.now(), (last?.time ?? 0) + 1);
      const content = isUnsaved ? { base, text, isSpent: false } : { base: '', text: '', isSpent: true };
      const draft = { ...lineage, time, path, ...content };
      this.ownIds.add(draft.id);
      this.latest.set(path, draft);
      this.unsent.set(draft.id, draft);
      this.copy.set([...this.latest.values()]);
    }
    void this.send();
  }

  /** One request runs at a time, so they arrive in order, and keys typed meanwhile go together. */
  private async send(): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    let failure: string | undefined;
    try {
      while (this.unsent.size > 0) {
        const [draft] = this.unsent.values();
        await ask('keep', { example: this.example, draft });
        if (this.unsent.get(draft.id) === draft) this.unsent.delete(draft.id);
      }
    } catch (error) {
      failure = (error as Error).message;
    }
    this.isSending = false;
    if (failure === this.failure) return;
    this.failure = failure;
    this.onFailureChange();
  }
}
