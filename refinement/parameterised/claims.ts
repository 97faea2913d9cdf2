/** The claims that can be proved for every size, as monitors. */
import { asData } from '../../csp/evaluator/collections.js';
import type { GenericInstance } from '../../csp/generic/instance.js';
import type { Assertion, Expression, MemoryClaim } from '../../csp/syntax/tree.js';
import type { Lazy } from '../../csp/values/value.js';
import { GrowingBounds, logWitness, snapshotsOf } from '../consistency/bounds.js';
import { CommitPoint, commitPointsOf } from '../consistency/commit-point.js';
import { memoryOf } from '../executions/memory-claim.js';
import { Declined } from '../scheduler/task.js';
import { PROMISE } from '../scheduler/weights.js';
import type { Family } from './family.js';
import { GenericMemory, LOG_IDENTITIES, LogObserver } from './log-observer.js';
import { type GenericClaim, type Monitoring, wiringOf } from './proof.js';
import { HIDDEN } from './rows.js';
import { specificationObserver } from './specification-observer.js';
import type { AlarmTrail } from './views.js';

export function isProvable({ claim }: Assertion): boolean {
  return (
    claim.kind === 'consistent' ||
    claim.kind === 'linearizable' ||
    (claim.kind === 'refinement' && claim.model === 'T')
  );
}

/** By channel, the most snapshots that a plain proof by its logs has needed. */
export type Fitting = ReadonlyMap<string, number>;

export function genericClaimOf(assertion: Assertion, family: Family, fitting: Fitting): GenericClaim {
  const { claim } = assertion;
  if (claim.kind !== 'refinement') return memoryClaimOf(claim as MemoryClaim, family, fitting);
  const wiring = wiringOf(family, assertion, claim.specification);
  return {
    nodeSorts: [...wiring.nodeSorts],
    allowsTermination: false,
    monitorings: [() => ({ observer: (forgets) => specificationObserver(family, wiring, forgets) })],
  };
}

function memoryClaimOf(claim: MemoryClaim, family: Family, fitting: Fitting): GenericClaim {
  const evaluateIn =
    ({ evaluator }: GenericInstance) =>
    <T>(e: Expression, convert: (value: Lazy) => T): T =>
      evaluator.evaluate(e, convert);
  const memoryIn = (counts: readonly number[]): GenericMemory => {
    const instance = family.instance(counts);
    return new GenericMemory(family, instance, memoryOf(claim, evaluateIn(instance)));
  };
  const { processorSort } = memoryIn(family.sorts.map(() => LOG_IDENTITIES.processors));
  const generic = memoryIn(
    family.sorts.map((_, sort) => LOG_IDENTITIES[sort === processorSort ? 'processors' : 'values']),
  );
  const { memory, instance } = generic;
  let points: CommitPoint[];
  if (claim.kind === 'linearizable') {
    if (memory.hasRequests)
      throw new Declined('linearizability with requests and replies is proved only at fixed sizes');
    points = [new CommitPoint(memory, 'SC', memory.write, false)];
  } else if (claim.commit)
    points = evaluateIn(instance)(claim.commit, (hint) =>
      commitPointsOf(memory, claim.model, [], asData(hint)),
    );
  else {
    const channels = instance.evaluator.channels().filter(({ head }) => instance.bindingOf(head));
    points = commitPointsOf(memory, claim.model, channels);
  }
  return {
    nodeSorts: processorSort === undefined ? [] : [processorSort],
    allowsTermination: true,
    monitorings: points.map((point) => () => logsOn(point, generic, claim.kind === 'linearizable', fitting)),
  };
}

/** With one snapshot and the writes as their own commits, the logs are serial memory. */
function logsOn(point: CommitPoint, generic: GenericMemory, isSerial: boolean, fitting: Fitting): Monitoring {
  const growing = new GrowingBounds(point);
  const channel = point.channel.show();
  return {
    name: isSerial ? 'serial memory' : `the logs on ${channel}`,
    promise() {
      const excess = snapshotsOf(growing.bounds) - (fitting.get(channel) ?? 1);
      return (
        (fitting.has(channel) ? PROMISE.fittingLogs : 1) *
        PROMISE.excessSnapshot ** Math.max(0, Math.min(excess, 4))
      );
    },
    observer: () => new LogObserver(generic, point, growing.bounds),
    witness: isSerial ? undefined : () => logWitness(channel, growing.bounds),
    learn(trail, observer, monitor) {
      const logs = observer as LogObserver;
      const before = JSON.stringify(growing.bounds);
      const trace = traceOf(trail, logs, generic);
      return (
        !isSerial &&
        growing.learn([logs.kinds[monitor!].processor], trace) &&
        JSON.stringify(growing.bounds) !== before
      );
    },
  };
}

/** The events of a trail in the logs' instance. It only guides the bounds, so a long one may use a value twice. */
function traceOf(
  { steps, owner }: AlarmTrail,
  logs: LogObserver,
  { processorSort }: GenericMemory,
): number[] {
  const values: number[] = [];
  const indexOf = (identity: number, sort: number): number => {
    if (sort === processorSort) return Number(identity !== owner);
    return (
      (values.includes(identity) ? values.indexOf(identity) : values.push(identity) - 1) %
      LOG_IDENTITIES.values
    );
  };
  return steps.flatMap(({ rule: { event }, values: given }) =>
    event.template === HIDDEN ? [] : [logs.eventFor(event, (arg, sort) => indexOf(given[arg], sort))],
  );
}
