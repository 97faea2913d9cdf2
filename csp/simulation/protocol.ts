/**
 * What a simulation asks of the side that has the evaluator. Each request carries the whole run, as the branch
 * taken at each step, so that side can be restarted or far away.
 */
import type { Diagnostic } from '../base/diagnostic.js';
import type { Observation } from '../evaluator/observation.js';
import type { ComponentState, Step } from './explanation.js';

export type SimulationAction =
  | { readonly kind: 'look' }
  | { readonly kind: 'choose'; readonly choice: number }
  | { readonly kind: 'perform'; readonly event: string }
  | { readonly kind: 'random'; readonly steps: number; readonly seed: number }
  | { readonly kind: 'replay'; readonly trace: readonly string[]; readonly steps?: readonly Step[] };

export interface SimulationRequest {
  readonly branches: readonly number[];
  /** How many of the branches have been taken. The rest have been undone. */
  readonly position: number;
  readonly skipHidden: boolean;
  /** The form of the process that the branches belong to, if a replay has had to choose another than its own. */
  readonly observation?: Observation;
  readonly action: SimulationAction;
}

export interface Choice extends Step {
  readonly channel: string;
  /** If hidden steps are being skipped, how many come first. */
  readonly after: number;
}

/** One state of a process. */
export interface Scene {
  /** What the component numbers of steps refer to: each by the state in which it starts, and by what stays fixed. */
  readonly components: string[];
  readonly names: string[];
  /** The components that are running now, each with its state in source terms. */
  readonly states: ComponentState[];
  /** Visible events first, in the order of their declarations. */
  readonly choices: Choice[];
  /** Whether there are more choices than could be listed. They can still be taken by name. */
  readonly truncated: boolean;
  readonly status: 'running' | 'deadlocked' | 'terminated' | 'error';
  readonly error?: Diagnostic;
}

export interface SimulationReply {
  readonly scene: Scene;
  /** If the run has changed: how many of its steps are kept, and those that follow them. */
  readonly change?: { readonly kept: number; readonly branches: number[]; readonly steps: Step[] };
  /** After a replay of steps: the form of the process that has them, and those that it has no need of. */
  readonly replayed?: { readonly observation: Observation; readonly skipped: number[] };
  /** Why the action could not be carried out in full. */
  readonly refusal?: string;
}
