/** Searches among some of the executions. They prove consistency only if those turn out to be all. */

import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import type { Specification } from '../lts/specification.js';
import type { Resources } from '../strategy/resources.js';
import { StepBack } from '../strategy/turns.js';
import { Histories } from './histories.js';
import type { Finding, Method, Protocol } from './protocol.js';
import { unambiguous, viewsForUnambiguous } from './unambiguous.js';
import { viewWindows } from './window-specifications.js';

const MAX_UNAMBIGUOUS_VIEWS = 5;
const MAX_UNAMBIGUOUS_OPEN = 3;
const MAX_HISTORIES = 1_000_000;
const LONGEST_HISTORY = 24;
/** A process with at most so many histories of each length, such as a recorded run, is followed further. */
const NARROW = 200;
const LONGEST_NARROW_HISTORY = 384;
/** What it may spend ahead of the methods that can prove. */
const PATIENCE = 80_000_000;

const EXHAUSTED = path('exhaustion: every execution tested');

export class UnambiguousExecutions implements Method {
  readonly generosity = 0.3;
  progress: string | undefined;
  private windows?: Specification;
  private open = 1;
  private loses = false;
  private spent = 0;
  private hasSteppedBack = false;

  constructor(private readonly protocol: Protocol) {}

  run(resources: Resources, mayStepBack: boolean): Finding | undefined {
    const { memory } = this.protocol;
    if (viewsForUnambiguous(memory) > MAX_UNAMBIGUOUS_VIEWS) return undefined;
    this.progress = 'some of the executions that repeat no value';
    // Guesses at pipelined reads make many views dear, so fewer views go first.
    const patience = this.open > 1 ? 0 : PATIENCE;
    const onWork = (work: number): void => {
      resources.onWork?.(work);
      if ((this.spent += work) < patience || !mayStepBack || this.hasSteppedBack) return;
      this.hasSteppedBack = true;
      throw new StepBack();
    };
    const views = viewsForUnambiguous(memory);
    this.windows ??= this.protocol.conjunctionOf(
      viewWindows(memory, this.protocol.model, { views, buffer: views, open: this.open, loses: this.loses }),
    );
    const trial = this.protocol.against(this.windows, { ...resources, onWork }, unambiguous);
    if (trial.kind === 'too strict' && memory.hasRequests && !this.loses) {
      // Each of these makes the specification far larger.
      if (this.open < MAX_UNAMBIGUOUS_OPEN) this.open++;
      else this.loses = true;
      this.windows = undefined;
      return this.run(resources, mayStepBack);
    }
    if (trial.kind === 'holds')
      this.progress = 'the executions that repeat no value, which are all consistent';
    return trial.kind === 'refutation' ? trial : undefined;
  }
}

export class ShortExecutions implements Method {
  readonly generosity = 1;
  /** Every execution of up to so many operations is consistent. */
  length = 0;
  private size = 0;

  constructor(private readonly protocol: Protocol) {}

  get progress(): string | undefined {
    if (this.length === 0) return undefined;
    return `an exact test of short executions: every execution of up to ${plural(this.length, this.protocol.memory.hasRequests ? 'event' : 'operation')} is consistent`;
  }

  run(resources: Resources): Finding | undefined {
    const { memory } = this.protocol;
    while (this.size * memory.accesses.size <= MAX_HISTORIES) {
      const isNarrow = this.size <= NARROW * this.length;
      if (this.length >= (isNarrow ? LONGEST_NARROW_HISTORY : LONGEST_HISTORY)) break;
      const length = this.length < LONGEST_HISTORY ? this.length + 1 : 2 * this.length;
      const histories = new Histories(memory, this.protocol.model, length);
      const trial = this.protocol.against(histories, resources);
      if (trial.kind !== 'holds') return trial.kind === 'refutation' ? trial : undefined;
      if (!histories.isCut) {
        EXHAUSTED.taken++;
        return {
          kind: 'proof',
          witness: { kind: 'every execution' },
          lines: ['the exact test of every execution, since there are only so many'],
          performs: (events) => events.some((event) => trial.performed.has(event)),
        };
      }
      this.length = length;
      this.size = histories.size;
    }
    return undefined;
  }
}
