/** A box for each of the script's sizes, and for any other name that is overridden. */
import { button, html, refill } from './dom.js';
import type { Project } from './project.js';

interface Box {
  readonly element: HTMLElement;
  readonly input: HTMLInputElement;
  readonly reset: HTMLElement;
}

export class Sizes {
  readonly element = html('div', { class: 'sizes', role: 'group', 'aria-label': 'Sizes' });
  private readonly boxes = new Map<string, Box>();
  /** As the script has them. */
  private sizes = new Map<string, string>();

  constructor(private readonly project: Project) {
    project.analysis.subscribe((analysis) => {
      const found = analysis?.symbols?.sizes.map(({ name, value }) => [name, String(value)] as const) ?? [];
      // A syntax error may hide some sizes, and they should not flicker while the user types.
      const mayHide = analysis?.errors.some(({ code }) => code === 'syntax');
      this.sizes = new Map([...(mayHide ? this.sizes : []), ...found]);
      this.show();
    });
    project.changes.subscribe(() => this.show());
  }

  private show(): void {
    const { overrides } = this.project;
    const emptied = [...this.boxes].filter(
      ([, { input }]) => input === document.activeElement && input.value === '',
    );
    const names = [
      ...new Set([...this.sizes.keys(), ...Object.keys(overrides.values), ...new Map(emptied).keys()]),
    ];
    refill(
      this.element,
      names.map((name) => {
        if (!this.boxes.has(name)) this.boxes.set(name, this.boxFor(name));
        const { element, input, reset } = this.boxes.get(name)!;
        const size = this.sizes.get(name);
        const override = overrides.get(name);
        const value = override ?? size ?? '';
        // A box that is being typed in may be empty for a moment.
        if (input !== document.activeElement || (input.value !== '' && input.value !== value)) {
          input.type = size !== undefined && /^\d+$/.test(value) ? 'number' : 'text';
          input.value = value;
        }
        input.placeholder = size ?? '';
        element.classList.toggle('overridden', override !== undefined);
        reset.hidden = override === undefined;
        reset.textContent = `overrides ${size ?? 'the script'} ×`;
        return element;
      }),
    );
  }

  private boxFor(name: string): Box {
    const { project } = this;
    const input: HTMLInputElement = html('input', {
      min: 0,
      'data-key': name,
      oninput: () =>
        project.override(name, [this.sizes.get(name), ''].includes(input.value) ? undefined : input.value),
      // Removing a box blurs it, and the list must not be refilled in the middle of that.
      onblur: () => queueMicrotask(() => this.show()),
    });
    const reset = button('', () => project.override(name, undefined), {
      class: 'link',
      title: `Go back to the script's ${name}`,
    });
    const title = 'Replaces the definition without editing the file, like --set';
    return { element: html('span', {}, html('label', { title }, name, input), reset), input, reset };
  }
}
