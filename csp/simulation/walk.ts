/** One run of a process, which a simulation extends and cuts back. It follows the firing rules on terms. */
import { collecting, cut, diagnose, plural, ScriptError } from '../base/diagnostic.js';
import { derivations, derive, type Derivation } from '../semantics/derivation.js';
import { FIRST_VISIBLE, TAU, TICK, eventName, eventValue } from '../semantics/events.js';
import { OMEGA, type Process } from '../semantics/process.js';
import { FaultAfter, traceOf } from '../semantics/run.js';
import { ComponentNames, Narrator, type Step } from './explanation.js';
import type { SimulationAction, Choice, SimulationReply, SimulationRequest, Scene } from './protocol.js';
import { whyRefused } from './refusal.js';
import { runOfTrace, stepsLike } from './replay.js';
import { routesFrom, stepsOf, type WeakTransition } from './routes.js';

const MOST_CHOICES = 2000;
/** How far to look for hidden steps that lead to an event: when one is typed, and in a replay. */
const NEARBY_STATES = 5000;
const REPLAY_STATES = 200_000;
const SPELLINGS = new Map([
  ['tau', TAU],
  ['τ', TAU],
  ['tick', TICK],
  ['✓', TICK],
]);

interface ActionEffect {
  /** The steps to take, from the start if `afresh`. */
  readonly steps?: Derivation[];
  readonly afresh?: boolean;
  /** Worked out once the steps are taken. */
  readonly refusal?: () => string;
}

export class SimulatedRun {
  private readonly steps: Derivation[] = [];
  private readonly branches: number[] = [];
  private position = 0;

  constructor(
    private readonly initial: Process,
    /** Evaluates an expression to an event. */
    private readonly eventOf: (text: string) => number,
  ) {}

  answer({ branches, position, skipHidden, action }: SimulationRequest): SimulationReply {
    this.retrace(branches);
    this.position = Math.min(position, branches.length);
    return this.carryOut(this.act(action, skipHidden), skipHidden);
  }

  /** Starts again with some recorded steps, if the process has them, and answers those that it had no need of. */
  follow(
    recorded: readonly Step[],
    skipHidden: boolean,
  ): { reply: SimulationReply; skipped: number[] } | undefined {
    const found = stepsLike(this.initial, recorded);
    if (!found) return undefined;
    const steps = found.filter((step) => step !== undefined);
    const skipped = [...found.keys()].filter((i) => !found[i]);
    return { reply: this.carryOut({ steps, afresh: true }, skipHidden), skipped };
  }

  private carryOut({ steps = [], afresh, refusal }: ActionEffect, skipHidden: boolean): SimulationReply {
    const kept = afresh ? 0 : this.position;
    const changes = afresh || steps.length > 0;
    if (changes) this.extend(kept, steps);
    const naming = this.naming();
    const change = changes && {
      kept,
      branches: this.branches.slice(kept),
      steps: this.toldFrom(kept, naming),
    };
    return { scene: this.scene(naming, skipHidden), ...(change && { change }), refusal: refusal?.() };
  }

  private toldFrom(first: number, naming: ComponentNames): Step[] {
    const narrator = new Narrator(naming);
    for (let i = 0; i < first; i++) narrator.pass(this.stateAt(i), this.steps[i]);
    return this.steps.slice(first).map((step, i) => narrator.tell(this.stateAt(first + i), step));
  }

  private get state(): Process {
    return this.stateAt(this.position);
  }

  private stateAt(position: number): Process {
    return this.steps[position - 1]?.target ?? this.initial;
  }

  private retrace(branches: readonly number[]): void {
    let same = 0;
    while (same < branches.length && branches[same] === this.branches[same]) same++;
    this.steps.length = this.branches.length = same;
    for (let at = same; at < branches.length; at++) {
      const step = derivations(this.stateAt(at))[branches[at]];
      if (!step) throw new ScriptError('bad-recording', `the process has no step ${at + 1} of this run`);
      this.steps.push(step);
      this.branches.push(branches[at]);
    }
  }

  private extend(kept: number, steps: readonly Derivation[]): void {
    this.steps.length = this.branches.length = kept;
    for (const step of steps) {
      const branch = derivations(this.stateAt(this.steps.length)).findIndex(
        (each) =>
          each.target === step.target &&
          each.event === step.event &&
          each.revealed === step.revealed &&
          String(each.moves[0].path) === String(step.moves[0].path),
      );
      this.branches.push(branch);
      this.steps.push(step);
    }
    this.position = this.steps.length;
  }

  /** Components are numbered along the whole run, so the numbers do not depend on earlier requests. */
  private naming(): ComponentNames {
    const naming = new ComponentNames(this.initial);
    this.steps.forEach((step, i) => naming.movers(this.stateAt(i), step));
    return naming;
  }

  private act(action: SimulationAction, skipHidden: boolean): ActionEffect {
    switch (action.kind) {
      case 'look':
        return {};
      case 'choose': {
        const { routes } = routesFrom(this.state, skipHidden);
        return routes[action.choice]
          ? { steps: stepsOf(routes[action.choice]) }
          : { refusal: () => `there is no such choice: this state has ${plural(routes.length, 'choice')}` };
      }
      case 'perform':
        return this.perform(action.event.trim(), skipHidden);
      case 'random':
        return { steps: wander(this.state, action.steps, action.seed, skipHidden) };
      case 'replay':
        return this.replay(action.trace);
    }
  }

  private perform(text: string, skipHidden: boolean): ActionEffect {
    const { routes } = routesFrom(this.state, skipHidden);
    const nameOf = ({ step }: WeakTransition): string => eventName(step.revealed);
    const completions = routes.filter((route) => nameOf(route).startsWith(`${text}.`));
    const named = routes.find((route) => nameOf(route) === text);
    if (named || completions.length === 1) return { steps: stepsOf(named ?? completions[0]) };
    if (completions.length > 1)
      return { refusal: () => `${text} could be ${cut([...new Set(completions.map(nameOf))].join(', '))}` };

    const event = this.read(text);
    const route = routes.find(({ step }) => step.revealed === event || step.event === event);
    if (route) return { steps: stepsOf(route) };
    if (skipHidden && event !== TAU) {
      // Hidden choices were made unasked, so they may be made again to suit this event.
      const before = traceOf(this.steps.slice(0, this.position).map((step) => step.event));
      const run = runOfTrace(this.initial, [...before, eventName(event)], NEARBY_STATES);
      if (traceOf(run.events).length > before.length) return { steps: derive(run), afresh: true };
    }
    const later = routesFrom(this.state, true).routes.find(({ step }) => step.event === event);
    const advice = later ? `. It is offered after ${plural(stepsOf(later).length - 1, 'hidden step')}` : '';
    return { refusal: () => whyRefused(this.state, event, this.naming()) + advice };
  }

  /** A channel may be named tau or tick, so the script has the first say. */
  private read(text: string): number {
    const spelt = SPELLINGS.get(text);
    return spelt === undefined ? this.eventOf(text) : (collecting([], () => this.eventOf(text)) ?? spelt);
  }

  private replay(written: readonly string[]): ActionEffect {
    const trace = written.map((text) => collecting([], () => eventName(this.read(text))) ?? text);
    const run = runOfTrace(this.initial, trace, REPLAY_STATES);
    const done = traceOf(run.events).length;
    const refusal = (): string => {
      const event = collecting([], () => this.read(trace[done]));
      const cause =
        event === undefined
          ? `${trace[done]} is not an event of this script`
          : whyRefused(this.state, event, this.naming());
      return `the replay stops at event ${done + 1} of ${trace.length}: ${cause}`;
    };
    return { steps: derive(run), afresh: true, refusal: done < trace.length ? refusal : undefined };
  }

  private scene(naming: ComponentNames, skipHidden: boolean): Scene {
    const { state } = this;
    const states = naming.statesIn(state);
    const faults: ScriptError[] = [];
    const { routes = [], complete = true } = collecting(faults, () => routesFrom(state, skipHidden)) ?? {};
    const choices = routes.slice(0, MOST_CHOICES).map((route): Choice => {
      const { revealed } = route.step;
      const channel = revealed < FIRST_VISIBLE ? eventName(revealed) : eventValue(revealed).head.bare.show();
      return { ...naming.step(route.from, route.step), channel, after: stepsOf(route).length - 1 };
    });
    const scene = {
      components: naming.starts,
      names: naming.names,
      states,
      choices,
      truncated: !complete || routes.length > MOST_CHOICES,
    };
    if (faults.length > 0) {
      const events = this.steps.slice(0, this.position).map((step) => step.event);
      return { ...scene, status: 'error', error: diagnose(new FaultAfter(faults[0], events)) };
    }
    const isStuck = routes.length === 0 && derivations(state).length === 0;
    if (state === OMEGA || !isStuck) return { ...scene, status: state === OMEGA ? 'terminated' : 'running' };
    return { ...scene, states: naming.statesIn(state, true), status: 'deadlocked' };
  }
}

/** A process that is this long without a visible event is taken to diverge. */
const LONGEST_SILENCE = 10_000;

/** Takes steps at random. With hidden steps skipped, only the visible ones count. */
function wander(start: Process, count: number, seed: number, skipHidden: boolean): Derivation[] {
  const steps: Derivation[] = [];
  for (let left = count, silence = 0; left > 0 && silence < LONGEST_SILENCE;) {
    const choices = collecting([], () => derivations(steps.at(-1)?.target ?? start)) ?? [];
    if (choices.length === 0) break;
    // A hash of the seed and the position. Saved seeds rely on it, so it must not change.
    let hash = Math.imul(seed, 0x9e3779b1) + steps.length;
    for (const factor of [0x7feb352d, 0x846ca68b, 0x2c1b3c6d]) hash = Math.imul(hash ^ (hash >>> 15), factor);
    const step = choices[Math.floor(((hash >>> 0) / 2 ** 32) * choices.length)];
    steps.push(step);
    if (skipHidden && step.event === TAU) silence++;
    else {
      left = left - 1;
      silence = 0;
    }
  }
  return steps;
}
