/** Picks out of a set of states those that answer a question in the negative. */

import { path } from '../../csp/base/tuning.js';
import type { Question, Violation } from '../lts/question.js';
import { Breaches } from './breaches.js';
import { EMPTY, type Forest } from './forest.js';
import type { Images } from './images.js';
import type { Encoding } from './relation.js';
import { partition, select, union } from './sets.js';
import { Component, FORBIDDEN, type Monitor, type Variable } from '../network/variables.js';

export interface Finding {
  /** What is wrong with the states. For `trace`, the states are those after the forbidden event. */
  readonly kind: Violation['kind'] | 'fault';
  readonly states: number;
}

const NETWORK_REFUSALS = path('symbolic: refusals against a network');

export class Violations {
  private readonly breaches?: Breaches;

  constructor(
    private readonly question: Question,
    private readonly forest: Forest,
    private readonly encoding: Encoding,
    private readonly images: Images,
  ) {
    const { invariant } = question;
    this.breaches =
      invariant && new Breaches(invariant, forest, encoding, (event, states) => this.without(event, states));
  }

  /** The first finding among some states, in the order in which the explicit engine would meet them. Divergence is not sought. */
  among(states: number): Finding | undefined {
    const { monitors, variables } = this.encoding.system;
    const finding = (kind: Finding['kind'], found: number): Finding | undefined =>
      found === EMPTY ? undefined : { kind, states: found };
    for (const monitor of monitors) {
      const found =
        monitor.hasRow(FORBIDDEN) &&
        finding(
          'trace',
          this.where(states, monitor, (value) => value === FORBIDDEN),
        );
      if (found) return found;
    }
    for (const variable of variables) {
      const { faults } = variable;
      const found =
        faults.size > 0 &&
        finding(
          'fault',
          this.where(states, variable, (value) => faults.has(value)),
        );
      if (found) return found;
    }
    if (this.breaches) return this.breaches.among(states);
    if (this.question.noDeadlock) return finding('deadlock', this.images.stuck(this.encoding.all, states));
    return finding('refusal', this.refusing(states));
  }

  private where(states: number, { index }: Variable, test: (value: number) => boolean): number {
    const { operations, levels } = this.encoding;
    return select(this.forest, operations.reserve(1), states, levels[index], test);
  }

  private refusing(states: number): number {
    const { encoding } = this;
    const factors = this.question.specification?.factors;
    const { monitors } = encoding.system;
    if (factors ? !factors.owners : !monitors[0]?.demanding.size) return EMPTY;
    const stable = this.images.stuck(encoding.hidden, states);
    if (!factors) return this.unaccepted(stable, monitors[0], (event, among) => this.without(event, among));
    NETWORK_REFUSALS.taken++;
    const withheld = (events: readonly number[], among: number): number =>
      this.unionOver(events, (event) => {
        const allowing = factors.parts.get(event)!.reduce((left, part) => {
          const monitor = monitors[part.monitor];
          return this.where(left, monitor, (value) => monitor.allows(value, part.event));
        }, among);
        return this.without(event, allowing);
      });
    return this.unionOver([...factors.owners!.entries()], ([i, { owned, chooses }]) =>
      chooses
        ? this.unaccepted(stable, monitors[i], (event, among) => withheld(owned.get(event) ?? [], among))
        : withheld([...owned.values()].flat(), stable),
    );
  }

  /** The stable states that meet none of a monitor's acceptances. `lacking` gives those of some states that fall short of one event. */
  private unaccepted(
    stable: number,
    monitor: Monitor,
    lacking: (event: number, among: number) => number,
  ): number {
    const { demanding, acceptances } = monitor;
    const parts = partition(this.forest, stable, this.encoding.levels[monitor.index], (value) =>
      demanding.get(value),
    );
    return this.unionOver(parts, ([number, states]) => {
      const list = acceptances.values[number];
      let left = states;
      for (let at = 1; at < list.length && left !== EMPTY; at += list[at] + 1)
        left = this.unionOver(list.subarray(at + 1, at + 1 + list[at]), (event) => lacking(event, left));
      return left;
    });
  }

  private unionOver<T>(items: Iterable<T>, statesOf: (item: T) => number): number {
    let all = EMPTY;
    for (const item of items) all = union(this.forest, all, statesOf(item));
    return all;
  }

  /** The states that do not offer a visible event. */
  private without(event: number, states: number): number {
    const { encoding } = this;
    return encoding.actionsWith(event).reduce((left, { parts }) => {
      const guard = encoding.suffixOf(parts.filter(({ variable }) => variable instanceof Component));
      return this.images.disabling(guard, left);
    }, states);
  }
}
