/** A counterexample's sequence diagram, beside the components' states at the chosen step. */
import { plural } from '../../../csp/base/diagnostic.js';
import type { ComponentState } from '../../../csp/simulation/explanation.js';
import type { Simulation } from '../../../csp/simulation/simulation.js';
import type { Counterexample } from '../../../refinement/checks/result.js';
import { labelOf } from '../../report/steps.js';
import type { Draft } from '../routes.js';
import { simulationOf } from './api.js';
import { fill, html, sentence } from './dom.js';
import type { Links } from './links.js';
import { MOST_ROWS, SequenceDiagram } from './sequence-diagram.js';
import { split } from './split.js';
import { stateTable } from './states.js';

export class RunStepper {
  readonly diagram: SequenceDiagram;
  readonly element: HTMLElement;
  private readonly names: readonly string[];
  private readonly states = html('section', { class: 'states', 'aria-label': 'States', tabindex: 0 });
  private readonly idle = html('input', { type: 'checkbox', onchange: () => this.draw() });
  private simulation?: Promise<Simulation>;

  constructor(
    private readonly run: Counterexample,
    private readonly process: string,
    private readonly draft: Draft,
    private readonly links: Links,
  ) {
    const { steps, loopStart = Infinity } = run;
    this.names = run.names ?? run.components;
    this.diagram = new SequenceDiagram(run, this.names, (position) => {
      this.element.scrollIntoView({ block: 'nearest' });
      links.mark({ step: steps[position - 1], draft });
      void this.showStates();
    });
    const idle = this.names.length - this.diagram.movers.size;
    const caption = [
      this.diagram.skipped > 0 && `The last ${MOST_ROWS} of ${steps.length} steps.`,
      steps.some(({ hidden }) => hidden) && 'Hidden events are in parentheses.',
      loopStart < steps.length && 'The shaded steps repeat for ever.',
      'Choose a step to see the states after it.',
    ];
    this.element = html(
      'figure',
      { class: 'stepper' },
      steps.length === 0
        ? this.states
        : [
            split(this.diagram.element, this.states, 66, 'Size of the diagram'),
            html(
              'figcaption',
              {},
              html('span', {}, caption.filter(Boolean).join(' ')),
              idle > 0 &&
                html(
                  'label',
                  {},
                  this.idle,
                  `Show ${plural(idle, 'component')} that ${idle > 1 ? 'take' : 'takes'} no part`,
                ),
            ),
          ],
    );
    this.draw();
  }

  private draw(): void {
    this.diagram.draw(this.idle.checked);
    void this.showStates();
  }

  /** Steps alone do not tell when a component splits or ends, so the states between the ends come from a replay. */
  private async statesAt(position: number): Promise<{ states: ComponentState[]; names: readonly string[] }> {
    const { run } = this;
    const known = position === run.steps.length ? run.finalStates : position === 0 && run.initialStates;
    if (known) return { states: known, names: this.names };
    const simulation = await (this.simulation ??= simulationOf(this.process, this.draft).then(
      async (fresh) => {
        const { steps } = await fresh.replay(run);
        if (steps.length !== run.steps.length) throw new Error('the simulator takes other hidden steps');
        return fresh;
      },
    ));
    return simulation.goTo(position);
  }

  private async showStates(): Promise<void> {
    const { run, diagram, draft } = this;
    const chosen = diagram.position;
    const position = chosen ?? run.steps.length;
    const step = chosen ? run.steps[chosen - 1] : undefined;
    let problem: string | undefined;
    const { states, names } = await this.statesAt(position).catch(({ message }: Error) => {
      this.simulation = undefined;
      problem = `Only this step's components can be shown: ${sentence(message)}`;
      return { states: step?.moves ?? [], names: this.names };
    });
    if (diagram.position !== chosen) return;
    const isEnd = position === run.steps.length;
    // A component may be at fault in these just because it never moved.
    const showsAll =
      this.idle.checked || run.steps.length === 0 || (isEnd && ['deadlock', 'invariant'].includes(run.kind));
    const moved = ({ component }: ComponentState): number =>
      Number(step?.moves.some((move) => move.component === component) ?? false);
    const shown = states
      .filter(({ component }) => showsAll || diagram.movers.has(component))
      .sort((a, b) => moved(b) - moved(a));
    fill(
      this.states,
      html(
        'h2',
        {},
        step
          ? [`After step ${position} `, html('code', {}, labelOf(step))]
          : isEnd
            ? 'At the end'
            : 'At the start',
      ),
      problem && html('p', { class: 'complaint' }, problem),
      stateTable(shown, { names, step, draft }, this.links),
    ).scrollTop = 0;
  }
}
