/** The simulator that the terminal, the workbench and the public API share. It needs nothing from Node. */
import { BehaviorSubject, type Observable } from 'rxjs';
import { CspError } from '../base/diagnostic.js';
import type { Observation } from '../evaluator/observation.js';
import type { Step } from './explanation.js';
import type { SimulationAction, SimulationReply, SimulationRequest, Scene } from './protocol.js';
import { RECORDING_VERSION, type Recording } from './recording.js';

export interface Snapshot extends Scene {
  /** The run so far, and after `position` the steps that have been undone. */
  readonly steps: readonly Step[];
  readonly position: number;
  /** The visible events up to `position`. */
  readonly trace: string[];
  /** For a replayed lasso, the step from which it repeats. */
  readonly loopStart?: number;
  readonly skipsHidden: boolean;
}

/** Calls take effect in order. One that cannot be carried out rejects with a `CspError`. */
export interface Simulation {
  readonly process: string;
  readonly snapshot: Snapshot;
  /** The present snapshot, and each later one. */
  readonly snapshots: Observable<Snapshot>;
  /** Takes an event by name, or by its index in `choices`. */
  step(choice: string | number): Promise<Snapshot>;
  undo(count?: number): Promise<Snapshot>;
  redo(count?: number): Promise<Snapshot>;
  /** Moves along the run, without changing it. */
  goTo(position: number): Promise<Snapshot>;
  /** Whether to take hidden steps as they are needed, and offer only visible events. */
  skipHidden(skip: boolean): Promise<Snapshot>;
  random(steps: number, seed: number): Promise<Snapshot>;
  /** Follows a saved run or a counterexample from the start, as far as the process can. */
  replay(recording: Recording): Promise<Snapshot>;
  /** The run up to here, ready for `JSON.stringify`. */
  save(): Recording;
}

const MAX_RANDOM_STEPS = 100_000;

export async function simulate(
  process: string,
  ask: (request: SimulationRequest) => Promise<SimulationReply>,
): Promise<Simulation> {
  const look: SimulationAction = { kind: 'look' };
  let branches: number[] = [];
  let observation: Observation | undefined;
  const { scene } = await ask({ branches, position: 0, skipHidden: false, action: look });
  const subject = new BehaviorSubject<Snapshot>({
    ...scene,
    steps: [],
    position: 0,
    trace: [],
    skipsHidden: false,
  });
  let queue: Promise<unknown> = Promise.resolve();

  const send = async (action: SimulationAction, more?: Partial<Snapshot>): Promise<Snapshot> => {
    let { steps, position, loopStart } = { ...subject.value, ...more };
    const skipHidden = more?.skipsHidden ?? subject.value.skipsHidden;
    const { scene, change, replayed, refusal } = await ask({
      branches,
      position,
      skipHidden,
      observation,
      action,
    });
    if (action.kind === 'replay') observation = replayed?.observation;
    if (change) {
      branches = branches.slice(0, change.kept).concat(change.branches);
      steps = steps.slice(0, change.kept).concat(change.steps);
      position = steps.length;
      const start = loopStart;
      loopStart =
        replayed && start !== undefined
          ? start - replayed.skipped.filter((step) => step < start).length
          : undefined;
    }
    const trace = steps.slice(0, position).flatMap(({ event, hidden }) => (hidden ? [] : [event]));
    subject.next({ ...scene, steps, position, trace, loopStart, skipsHidden: skipHidden });
    if (refusal) throw new CspError({ code: 'refused', message: refusal });
    return subject.value;
  };
  const enqueue = (
    action: SimulationAction,
    more?: (now: Snapshot) => Partial<Snapshot>,
  ): Promise<Snapshot> => {
    const done = queue.then(() => send(action, more?.(subject.value)));
    queue = done.catch(() => undefined);
    return done;
  };

  return {
    process,
    get snapshot() {
      return subject.value;
    },
    snapshots: subject.asObservable(),
    step: (choice) =>
      enqueue(typeof choice === 'number' ? { kind: 'choose', choice } : { kind: 'perform', event: choice }),
    undo: (count = 1) => enqueue(look, (now) => ({ position: moved(now, -1, count) })),
    redo: (count = 1) => enqueue(look, (now) => ({ position: moved(now, 1, count) })),
    goTo: (position) =>
      enqueue(look, ({ steps }) => ({
        position: Math.max(0, Math.min(Math.trunc(position) || 0, steps.length)),
      })),
    skipHidden: (skipsHidden) => enqueue(look, () => ({ skipsHidden })),
    random: (steps, seed) =>
      steps <= MAX_RANDOM_STEPS
        ? enqueue({ kind: 'random', steps, seed })
        : Promise.reject(
            new CspError({ code: 'limit', message: `a random walk takes at most ${MAX_RANDOM_STEPS} steps` }),
          ),
    replay: (recording) =>
      enqueue({ kind: 'replay', trace: recording.trace, steps: stepsOf(recording) }, () => ({
        loopStart: recording.loopStart,
      })),
    save() {
      const { trace, components, steps, position, loopStart } = subject.value;
      const loop = position === steps.length && { loopStart };
      return {
        version: RECORDING_VERSION,
        process,
        trace,
        components,
        steps: steps.slice(0, position).map((step) => ({
          ...step,
          moves: step.moves.map(({ component, event, state }) => ({ component, event, state })),
        })),
        ...loop,
      };
    },
  };
}

/** A check of consistency hides events that the process may not, and a step that is not called hidden fits either way. */
function stepsOf({ kind, steps }: Recording): readonly Step[] | undefined {
  return kind === 'execution'
    ? steps?.map((step) => (step.event === '✓' ? step : { ...step, hidden: false }))
    : steps;
}

/** The position some steps away. With hidden steps skipped, it rests only after a visible event or at an end. */
function moved({ steps, position, skipsHidden }: Snapshot, direction: number, count: number): number {
  let at = position;
  for (let left = count; left > 0 && at + direction >= 0 && at + direction <= steps.length;) {
    at += direction;
    if (!(skipsHidden && steps[at - 1]?.hidden)) left--;
  }
  return at;
}
