/** The simulator's view: the components' states, what is offered, and the run so far. */
import type { Subscription } from 'rxjs';
import { readRecording, type Recording } from '../../../csp/simulation/recording.js';
import type { Simulation, Snapshot } from '../../../csp/simulation/simulation.js';
import { ambiguityAmong, byChannel, labelOf } from '../../report/steps.js';
import type { Draft } from '../routes.js';
import { ask, simulationOf } from './api.js';
import { Caption } from './caption.js';
import { Notice, button, download, field, fill, html, prompt, refill, sentence, type Child } from './dom.js';
import type { Links } from './links.js';
import { overridesOf } from './overrides.js';
import type { Project } from './project.js';
import { split } from './split.js';
import { changesOf, stateTable } from './states.js';

/** How many steps are listed on each side of the present one. */
const REACH = 200;

export class SimulatorPane {
  private simulation?: Simulation;
  private watching?: Subscription;
  private readonly process = field('Process to simulate', { list: 'processes' });
  private readonly controls = html('div', { class: 'toolbar', hidden: true });
  private readonly notice = new Notice();
  private readonly caption: Caption;
  private starts = 0;
  private readonly scene = html('div', { class: 'scroller scene' });
  private readonly run = html('ol', { class: 'run', 'aria-label': 'Steps' });
  private readonly stage = html(
    'div',
    { class: 'simulation' },
    html('p', { class: 'empty' }, 'Name a process and press Start, or open a counterexample.'),
  );
  private readonly panes = split(this.scene, this.run, 66, 'Size of the components and offers');
  private readonly picker = html('input', {
    type: 'file',
    hidden: true,
    onchange: () => this.attempt(() => this.load()),
  });
  private readonly saver = button(
    'Save trace',
    () => download('trace.json', `${JSON.stringify(this.simulation!.save())}\n`),
    { disabled: true },
  );
  readonly element = html(
    'div',
    { onkeydown: (event: KeyboardEvent) => this.press(event) },
    html(
      'div',
      { class: 'toolbar' },
      prompt(this.process, 'Start', (name) => this.start(name), 'primary'),
      button('Open trace', () => this.picker.click()),
      this.saver,
      this.picker,
    ),
    this.controls,
    this.notice.element,
    this.stage,
    html(
      'div',
      { class: 'toolbar' },
      prompt(field('Event by name'), 'Take', (event) => this.attempt(() => this.simulation?.step(event))),
      prompt(field('Expression'), 'Evaluate', (expression) => this.attempt(() => this.evaluate(expression))),
    ),
  );

  constructor(
    private readonly project: Project,
    private readonly links: Links,
  ) {
    new ResizeObserver(() => this.showPosition()).observe(this.run);
    this.caption = new Caption(project, 'Press Start to simulate the new one.');
    this.controls.before(this.caption.element);
    // The notice may hold a value from the old script.
    project.changes.subscribe(() => this.notice.say(''));
  }

  /** Without a draft, it simulates the script as it is now. */
  start(process: string, given?: Draft, recording?: Recording, position?: number): Promise<void> {
    const turn = ++this.starts;
    this.process.value = process;
    return this.attempt(async () => {
      const draft = given ?? { ...(await this.project.settledDraft()), size: recording?.size };
      const simulation = await simulationOf(process, draft);
      if (turn !== this.starts) return;
      this.caption.show(process, draft);
      this.watching?.unsubscribe();
      this.simulation = simulation;
      this.watching = simulation.snapshots.subscribe((snapshot) => this.show(simulation, snapshot, draft));
      if (recording) await simulation.replay(recording);
      if (position !== undefined) await simulation.goTo(position);
      this.element.focus();
    });
  }

  private async load(): Promise<void> {
    const [file] = this.picker.files!;
    const recording = readRecording(await file.text(), file.name, this.process.value);
    this.picker.value = '';
    await this.start(recording.process ?? this.process.value, undefined, recording);
  }

  private async evaluate(expression: string): Promise<void> {
    const draft = await this.project.settledDraft();
    const value = await ask('evaluate', { draft, expression });
    if (this.project.isStill(draft)) this.notice.say([`${expression} = ${value}`, overridesOf(draft)]);
  }

  private async attempt(action: () => unknown): Promise<void> {
    this.notice.say('');
    try {
      await action();
    } catch (error) {
      this.notice.say(sentence((error as Error).message), true);
    }
  }

  private press(event: KeyboardEvent): void {
    const { simulation } = this;
    if (
      !simulation ||
      event.altKey ||
      event.defaultPrevented ||
      (event.target instanceof HTMLInputElement && event.target.type === 'text')
    )
      return;
    const moves: Record<string, () => unknown> = {
      ArrowLeft: () => simulation.undo(),
      ArrowRight: () => simulation.redo(),
      Home: () => simulation.goTo(0),
      End: () => simulation.goTo(Infinity),
    };
    if (!moves[event.key]) return;
    event.preventDefault();
    void this.attempt(moves[event.key]);
  }

  private show(simulation: Simulation, snapshot: Snapshot, draft: Draft): void {
    const { steps, position, names, states, skipsHidden, loopStart = Infinity } = snapshot;
    const control = (label: string, action: () => unknown, title?: string, disabled?: boolean): HTMLElement =>
      button(label, () => this.attempt(action), {
        title,
        'aria-disabled': disabled && 'true',
        'data-key': label,
      });
    const onchange = (): unknown => this.attempt(() => simulation.skipHidden(!skipsHidden));
    this.controls.hidden = this.saver.disabled = false;
    fill(this.stage, this.panes);
    refill(
      this.controls,
      control('← Back', () => simulation.undo(), 'Left arrow', position === 0),
      control('Forward →', () => simulation.redo(), 'Right arrow', position === steps.length),
      control('Random step', () => simulation.random(1, Math.floor(Math.random() * 2 ** 32))),
      html(
        'label',
        {},
        html('input', { type: 'checkbox', checked: skipsHidden, onchange, 'data-key': 'skip' }),
        'Skip hidden steps',
      ),
      html('span', { class: 'summary' }, `Step ${position} of ${steps.length}`),
    );

    const step = steps[position - 1];
    this.links.mark({ step, draft });
    refill(
      this.scene,
      html('section', {}, html('h2', {}, 'Offered'), this.offers(simulation, snapshot)),
      html(
        'section',
        {},
        html('h2', {}, 'Components'),
        stateTable(states, { names, step, draft }, this.links),
      ),
    );

    const from = Math.max(0, position - REACH);
    const entry = (at: number, label: string, kind: string, changes?: Child): HTMLElement =>
      html(
        'li',
        { class: kind },
        button(
          [html('span', { class: 'number' }, at > 0 && String(at)), html('span', {}, label, changes)],
          () => this.attempt(() => simulation.goTo(at)),
          { 'aria-current': String(at === position), 'data-key': at, tabindex: -1 },
        ),
      );
    refill(
      this.run,
      entry(0, 'start', ''),
      steps
        .slice(from, position + REACH)
        .map((step, i) =>
          entry(
            from + i + 1,
            labelOf(step),
            `${from + i >= position ? 'future' : ''} ${from + i >= loopStart ? 'loop' : ''}`,
            changesOf(step, names),
          ),
        ),
    );
    this.showPosition();
  }

  private showPosition(): void {
    this.run.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' });
  }

  private offers(simulation: Simulation, { choices, status, error, truncated }: Snapshot): Child {
    if (status === 'error')
      return html('p', { class: 'complaint' }, `Line ${error!.line}: ${sentence(error!.message)}`);
    if (status !== 'running')
      return html(
        'p',
        { class: status === 'deadlocked' && 'complaint' },
        status === 'deadlocked' ? 'Deadlock: nothing is offered.' : 'The process has terminated.',
      );
    if (choices.length === 0) return html('p', {}, 'Only hidden steps are possible.');
    const rows = Array.from(byChannel(choices), ([channel, members]) => {
      const isAmbiguous = ambiguityAmong(members);
      return html(
        'tr',
        {},
        html('th', { scope: 'row' }, channel),
        html(
          'td',
          {},
          members.map(([i, choice]) => {
            const { event, hidden, moves } = choice;
            const targets = moves.map(({ state }) => state);

            return button(
              isAmbiguous(choice) ? `${event} → ${targets.join(', ')}` : event,
              () => this.attempt(() => simulation.step(i)),
              { class: hidden && 'hidden', title: targets.join('\n'), 'data-key': event },
            );
          }),
        ),
      );
    });
    return [
      html('table', { class: 'choices' }, rows),
      truncated && html('p', {}, 'There may be more than can be listed. Take one by name to try it.'),
    ];
  }
}
