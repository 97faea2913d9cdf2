/** A run as a sequence diagram: a lifeline for each component, and a bar across those that take each step. */
import type { Counterexample } from '../../../refinement/checks/result.js';
import { labelOf } from '../../report/steps.js';
import { type Child, fill, html } from './dom.js';
import { changesOf } from './states.js';

export const MOST_ROWS = 300;
/** In characters. */
const UPRIGHT_ROOM = 36;
const LONGEST_HEADING = 26;
const LONGEST_LABEL = 34;
/** In steps. */
const PAGE = 10;
/** In pixels. */
const CLEARANCE = 24;

let diagrams = 0;

export class SequenceDiagram {
  /** How many steps are left out at the start. */
  readonly skipped: number;
  /** The components that take part in the steps shown. */
  readonly movers: ReadonlySet<number>;
  /** How many steps lead to the chosen row. */
  position?: number;
  private readonly id = `run${diagrams++}`;
  private readonly rows = new Map<number, HTMLElement>();
  private readonly headings = html('div', { class: 'headings', 'aria-hidden': 'true' });
  readonly element = html('div', {
    class: 'sequence',
    role: 'listbox',
    tabindex: 0,
    'aria-label': 'Sequence diagram. The up and down arrows choose a step.',
    onkeydown: (event: KeyboardEvent) => this.press(event),
  });

  constructor(
    private readonly run: Counterexample,
    private readonly names: readonly string[],
    private readonly onChoice: (position: number) => void,
  ) {
    new ResizeObserver(() => this.showChoice()).observe(this.element);
    this.skipped = Math.max(0, run.steps.length - MOST_ROWS);
    this.movers = new Set(
      run.steps.slice(this.skipped).flatMap(({ moves }) => moves.map(({ component }) => component)),
    );
  }

  draw(withIdle: boolean): void {
    const { names, skipped } = this;
    const { kind, steps, loopStart = Infinity } = this.run;
    const components = [...names.keys()].filter((component) => withIdle || this.movers.has(component));
    const lanes = new Map(components.map((component, lane) => [component, lane]));
    const shown = steps.slice(skipped);
    const longest = components.reduce((most, component) => Math.max(most, names[component].length), 0);
    // Names that do not fit side by side are slanted, over lifelines that stand close together.
    this.element.classList.toggle('slanted', lanes.size * (longest + 2) > UPRIGHT_ROOM);
    for (const [name, value] of Object.entries({
      lanes: lanes.size,
      heading: Math.min(longest, LONGEST_HEADING),
      digits: String(steps.length).length,
      label: Math.min(Math.max(5, ...shown.map((step) => labelOf(step).length)), LONGEST_LABEL),
    }))
      this.element.style.setProperty(`--${name}`, String(value));
    const headings = components.map((component, lane) =>
      html('span', { style: `--lane: ${lane}`, title: names[component] }, names[component]),
    );
    const rows = shown.map((step, i) => {
      const places = step.moves.map(({ component }) => lanes.get(component)!);
      const classes = [
        'step',
        step.hidden && 'hidden',
        (kind === 'trace' || kind === 'revival') && i === shown.length - 1 && 'wrong',
        skipped + i >= loopStart && 'loop',
      ];
      const bar = [
        html('hr', { style: `--lane: ${Math.min(...places)}; --last: ${Math.max(...places)}` }),
        places.map((lane) => html('i', { style: `--lane: ${lane}`, title: names[components[lane]] })),
      ];
      return this.row(
        skipped + i + 1,
        classes.filter(Boolean).join(' '),
        labelOf(step),
        bar,
        changesOf(step, names),
      );
    });
    fill(
      this.element,
      fill(this.headings, html('div', { class: 'lifelines' }, headings)),
      skipped === 0 && this.row(0, 'start', 'start'),
      rows,
    );
    this.showChoice();
  }

  /** Brings the chosen row into view, clear of the headings and the events. */
  private showChoice(): void {
    const row = this.rows.get(this.position ?? -1);
    if (!row) return;
    const { element } = this;
    element.querySelector('[aria-selected=true]')?.setAttribute('aria-selected', 'false');
    row.ariaSelected = 'true';
    element.setAttribute('aria-activedescendant', row.id);
    element.scrollTop = Math.min(
      row.offsetTop - this.headings.offsetHeight,
      Math.max(element.scrollTop, row.offsetTop + row.offsetHeight - element.clientHeight),
    );
    const bar = row.querySelector('hr')?.getBoundingClientRect();
    if (!bar) return;
    const { right } = element.getBoundingClientRect();
    const events = row.firstElementChild!.getBoundingClientRect();
    element.scrollLeft += Math.min(
      bar.left - events.right - CLEARANCE,
      Math.max(0, bar.right - right + CLEARANCE),
    );
  }

  private row(position: number, kind: string, label: string, bar?: Child, changes?: Child): HTMLElement {
    const row = html(
      'div',
      { class: kind, role: 'option', id: `${this.id}-${position}`, onclick: () => this.choose(position) },
      html('div', { class: 'event' }, html('span', {}, position > 0 && `${position} `), label),
      html('div', { class: 'lifelines', 'aria-hidden': 'true' }, bar),
      html('div', { class: 'changes' }, changes),
    );
    this.rows.set(position, row);
    return row;
  }

  private choose(position: number): void {
    this.position = Math.max(this.skipped && this.skipped + 1, Math.min(position, this.run.steps.length));
    this.showChoice();
    this.onChoice(this.position);
  }

  private press(event: KeyboardEvent): void {
    const { length } = this.run.steps;
    const at = this.position ?? this.skipped;
    const position = {
      ArrowUp: this.position === undefined ? length : at - 1,
      ArrowDown: at + 1,
      PageUp: at - PAGE,
      PageDown: at + PAGE,
      Home: 0,
      End: length,
    }[event.key];
    if (position === undefined) return;
    event.preventDefault();
    this.choose(position);
  }
}
