/** What needs the user's attention about saving. Each banner follows from the files' state, and goes with its cause. */
import type { Buffer } from './buffer.js';
import { button, type Child, html, refill, sentence } from './dom.js';
import type { Project } from './project.js';

function banner(isComplaint: boolean, text: string, ...actions: Child[]): HTMLElement {
  return html(
    'p',
    { class: `notice banner ${isComplaint ? 'complaint' : ''}`, role: isComplaint ? 'alert' : 'status' },
    html('span', {}, sentence(text)),
    actions,
  );
}

export class Banners {
  readonly element = html('div', { class: 'banners' });

  constructor(
    private readonly project: Project,
    private readonly reveal: (path: string) => void,
  ) {
    project.standing.subscribe(() => this.show());
  }

  private show(): void {
    const { project } = this;
    const { failure, others } = project.drafts;
    const unsaved = project.unsaved();
    const banners = [
      ...unsaved.flatMap((buffer) => this.bannerFor(buffer) ?? []),
      ...others.flatMap((draft) => {
        const buffer = project.buffers.get(draft.path);
        if (!buffer || buffer.text === draft.text) return [];
        const when = new Date(draft.time).toLocaleString();
        const action = this.action(buffer, 'Switch to it', 'The text that you see is kept too', () =>
          project.switchTo(draft),
        );
        action.dataset.draft = draft.id;
        return banner(false, `There is another draft of ${buffer.name}, from ${when}`, action);
      }),
      ...(failure && unsaved.length > 0
        ? [banner(true, `Your latest edits are only in this tab: ${failure}`)]
        : []),
    ];
    // A button that is replaced between the press and the release gets no click.
    const shown = [...this.element.children];
    refill(
      this.element,
      banners.map((each) => shown.find((old) => old.isEqualNode(each)) ?? each),
    );
  }

  private bannerFor(buffer: Buffer): HTMLElement | undefined {
    const { project } = this;
    const { name, refusal, barred } = buffer;
    if (refusal)
      return banner(
        true,
        `${name} was not saved: ${sentence(refusal)}${barred ? ' Use Download, below the editor' : ''}`,
      );
    if (barred) return undefined;
    if (buffer.isDeleted) return banner(true, `${name} has been deleted on disk. Save writes it back`);
    if (!buffer.isInConflict) return undefined;
    return banner(
      true,
      buffer.wasHeldBack
        ? `${name} was not saved: it has changed on disk`
        : `${name} has changed on disk, and you have edited it here`,
      this.action(buffer, 'Overwrite', 'Save your text in place of the one on disk', () =>
        project.overwrite(buffer),
      ),
      this.action(buffer, 'Use the one on disk', 'Undo brings your text back', () => project.revert(buffer)),
    );
  }

  /** It shows the file first, so that the user sees the effect and can undo it. */
  private action({ path }: Buffer, label: string, title: string, act: () => unknown): HTMLElement {
    return button(label, () => (this.reveal(path), act()), { title, 'data-key': `${label} ${path}` });
  }
}
