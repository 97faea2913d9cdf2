/** Says what a run or a graph is of: the process, any overrides, and whether the script has changed since. */
import type { Draft } from '../routes.js';
import { fill, html } from './dom.js';
import { overridesOf } from './overrides.js';
import type { Project } from './project.js';

export class Caption {
  readonly element = html('p', { class: 'notice caption', role: 'status' });
  private subject?: { process: string; draft: Draft };

  constructor(
    private readonly project: Project,
    private readonly advice: string,
  ) {
    project.changes.subscribe(() => this.draw());
  }

  show(process: string, draft: Draft): void {
    this.subject = { process, draft };
    this.draw();
  }

  clear(): void {
    this.subject = undefined;
    this.draw();
  }

  private draw(): void {
    const { subject } = this;
    fill(
      this.element,
      subject && [
        html('code', {}, subject.process),
        overridesOf(subject.draft),
        !this.project.isStill(subject.draft) &&
          html('span', { class: 'warning' }, `The script has changed. ${this.advice}`),
      ],
    );
  }
}
