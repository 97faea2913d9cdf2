/** Proofs by commit logs: each processor's from a part of the network, as Lowe and Davies did, or all from the whole. */

import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import { traceOf } from '../../csp/semantics/run.js';
import { show } from '../../csp/values/value.js';
import { describePart, performsAny } from '../local/leaving-out.js';
import type { Bounding } from '../local/bounding.js';
import { LocalSearch } from '../local/local-search.js';
import { forbiddenRun } from '../lts/question.js';
import { currentAccount } from '../scheduler/account.js';
import { portfolio } from '../scheduler/portfolio.js';
import { Declined, holds, NO_SEARCH, type Statistics, type Task, totalOf } from '../scheduler/task.js';
import { retrying, until } from '../scheduler/turn.js';
import { PROMISE, SHARES } from '../scheduler/weights.js';
import type { Resources } from '../strategy/resources.js';
import { describeBounds, describeLog, GrowingBounds, logWitness } from './bounds.js';
import type { LogBounds } from './commit-log.js';
import type { CommitPoint } from './commit-point.js';
import { processorReflections } from './like-processors.js';
import { type ConsistencyAnswer, performsIn, type Protocol } from './protocol.js';
import type { LocalPart, Witness } from './witness.js';

const LOCAL = path('consistency: proved one processor at a time');
const COPIED = path("symmetry: one processor's proof standing for all");
const WHOLE = path('consistency: proved by logs on the whole network');
const HELD = path('consistency: proved with an old snapshot held');

/** After components have come back so often on suspicion alone, the proof is unlikely to be local. */
const MOST_DOUBTS = 3;

function proofBy(
  point: CommitPoint,
  bounds: Omit<LogBounds, 'open'>,
  steps: string[],
  parts?: LocalPart[],
): { witness: Witness; lines: string[] } {
  const witness = logWitness(point.channel.show(), bounds);
  if (bounds.keepsOldSnapshot) HELD.taken++;
  return { witness: { ...witness, ...(parts && { parts }) }, lines: [describeLog(witness), ...steps] };
}

/** Tries the logs on each commit point. */
export function byLogs(
  protocol: Protocol,
  points: readonly CommitPoint[],
  resources: Resources,
): Task<ConsistencyAnswer> {
  const { weight, delay } = SHARES.nextCommitPoint;
  return portfolio(
    ...points.map((point, i) => ({
      name: `the logs on ${point.channel.show()}`,
      share: { weight, delay: i * delay },
      start: () => onPoint(protocol, point, resources),
    })),
  );
}

function* onPoint(protocol: Protocol, point: CommitPoint, resources: Resources): Task<ConsistencyAnswer> {
  const name = `the logs on ${point.channel.show()}`;
  const local = new LocalLogs(protocol, point, resources);
  const both = portfolio(
    resources.reductions && {
      name: `${name}, one processor at a time`,
      share: SHARES.localLogs,
      promise: () => local.promise,
      start: () => local.run(),
    },
    {
      name: `${name}, on the whole network`,
      share: SHARES.wholeLogs,
      start: () => wholeLogs(protocol, point, resources),
    },
  );
  const answer = yield* until(() => point.misfit !== undefined, both);
  if (answer && (answer.kind !== 'declined' || !point.misfit)) return answer;
  currentAccount().progress = `they do not fit ${traceOf(point.misfit!).join(', ')}`;
  return new Declined('the logs do not fit');
}

interface ProvedLog extends LocalPart {
  /** The indices of the components. */
  readonly kept: readonly number[];
  readonly bounds: LogBounds;
  readonly statistics: Statistics;
  readonly performed: ReadonlySet<number>;
}

class LocalLogs {
  private readonly proved: ProvedLog[] = [];
  /** The search for the processor at hand, and how often components have come back for it on suspicion alone. */
  private local?: LocalSearch;
  private doubts = 0;
  /** It learns from traces of parts too, which a search of the whole need not allow. */
  private readonly growing: GrowingBounds;

  constructor(
    private readonly protocol: Protocol,
    private readonly point: CommitPoint,
    private readonly resources: Resources,
  ) {
    this.growing = new GrowingBounds(point);
  }

  get promise(): number {
    if (this.local?.isBloated || this.doubts >= MOST_DOUBTS) return PROMISE.localBloated;
    return this.proved.length > 0 ? PROMISE.localProved : 1;
  }

  *run(): Task<ConsistencyAnswer> {
    const { protocol, point, proved, resources } = this;
    const bounding = yield* protocol.bounding();
    const ending =
      (yield* this.proveNext(bounding)) ??
      (yield* portfolio<ConsistencyAnswer | 'proved'>(
        { share: SHARES.otherProcessors, start: () => this.proveOthers(bounding) },
        { share: SHARES.likeProcessors, start: () => this.copyProof(bounding) },
      ));
    if (ending !== 'proved') return ending;
    LOCAL.taken++;
    const most = (name: 'snapshots' | 'pending'): number =>
      Math.max(...proved.map(({ bounds }) => bounds[name]));
    const bounds = {
      snapshots: most('snapshots'),
      pending: most('pending'),
      keepsOldSnapshot: proved.some((each) => each.bounds.keepsOldSnapshot),
    };
    const steps = proved.map(
      ({ processor, components }) => `processor ${processor}: from ${describePart(components)}`,
    );
    const parts = proved.map(({ processor, components }) => ({ processor, components }));
    const seen = (event: number): boolean => proved.some(({ performed }) => performed.has(event));
    return holds(
      {
        ...proofBy(point, bounds, steps, parts),
        performs: (events) => performsAny(protocol.process, events.filter(seen), bounding, resources),
      },
      totalOf(proved.map(({ statistics }) => statistics)),
    );
  }

  private *proveOthers(bounding: Bounding): Task<ConsistencyAnswer | 'proved'> {
    while (this.proved.length < this.protocol.memory.processors.length) {
      const ending = yield* this.proveNext(bounding);
      if (ending) return ending;
    }
    return 'proved';
  }

  /** Makes the first processor's proof stand for every one, if symmetries of the protocol take it to each. */
  private *copyProof({ parts }: Bounding): Task<Declined | 'proved'> {
    const { protocol, point, proved } = this;
    const { processors } = protocol.memory;
    const reflections = yield* processorReflections(protocol, point.commits);
    if (reflections instanceof Declined) return reflections;
    if (reflections[0].components.length !== parts.components.length)
      return new Declined('a priority hides components');
    const [first] = proved;
    const images = new Map([[0, { kept: first.kept, performed: [...first.performed] }]]);
    for (const [processor, { kept, performed }] of images)
      for (const { swap, members, components } of reflections)
        if (!images.has(members[processor]))
          images.set(
            members[processor],
            yield* retrying(() => ({
              kept: kept.map((i) => components[i]),
              performed: performed.map((event) => swap.event(event)),
            })),
          );
    const copies = yield* retrying(() =>
      processors.map((processor, i): ProvedLog => {
        const { kept, performed } = images.get(i)!;
        return {
          ...first,
          processor: show(processor),
          components: parts.namesOf(parts.components.filter(({ index }) => kept.includes(index))),
          performed: new Set(performed),
          statistics:
            i > 0
              ? NO_SEARCH
              : { ...first.statistics, symmetry: [{ name: 'processors', size: processors.length }] },
        };
      }),
    );
    COPIED.taken++;
    proved.splice(0, Infinity, ...copies);
    return 'proved';
  }

  /** Searches against the next processor's log. It answers nothing if that is proved. */
  private *proveNext(bounding: Bounding): Task<ConsistencyAnswer | undefined> {
    const { protocol, point, proved, growing } = this;
    const { processors, accesses } = protocol.memory;
    const processor = proved.length;
    const { alphabet } = point.logOf(processor, growing.bounds);
    const local = (this.local = new LocalSearch(bounding, (event) => alphabet.has(event)));
    local.keepThoseWith((event) => accesses.get(event)?.processor === processor);
    const progress = (kept: string): string =>
      `${processor} of ${plural(processors.length, 'processor')} proved, and for the next ${kept}`;
    for (this.doubts = 0; ;) {
      const { bounds } = growing;
      const log = point.logOf(processor, bounds);
      const answer = yield* local.run(log, this.resources, progress);
      if (answer.kind === 'declined') return answer;
      if (answer.kind === 'holds') {
        const { statistics, evidence } = answer;
        proved.push({
          processor: show(processors[processor]),
          components: local.names,
          kept: Array.from(local.kept, ({ index }) => index),
          bounds,
          statistics,
          ...evidence,
        });
        return undefined;
      }
      if (answer.kind === 'doubtful') {
        // Larger bounds do no harm, so a trace that they allow need not be a real one.
        if (growing.learn([processor], answer.trace)) continue;
        local.bringBack(answer.by);
        this.doubts++;
        continue;
      }
      const { refutation, statistics } = answer;
      const trial = yield* retrying(() =>
        protocol.judge(
          forbiddenRun(refutation, protocol.conjunctionOf([log])),
          statistics,
          refutation.mayBeLong,
        ),
      );
      if (trial.kind === 'fails') return trial;
      if (!growing.learn([processor], trial.trace)) return misfit(point, trial.trace);
    }
  }
}

function* wholeLogs(protocol: Protocol, point: CommitPoint, resources: Resources): Task<ConsistencyAnswer> {
  const account = currentAccount();
  const growing = new GrowingBounds(point);
  const processors = [...protocol.memory.processors.keys()];
  while (!point.misfit) {
    const { bounds } = growing;
    account.progress = `up to ${describeBounds(bounds)}`;
    const logs = processors.map((processor) => point.logOf(processor, bounds));
    const trial = yield* protocol.against(protocol.conjunctionOf(logs), resources);
    if (trial.kind === 'holds') {
      WHOLE.taken++;
      return holds({ ...proofBy(point, bounds, []), performs: performsIn(trial.evidence) }, trial.statistics);
    }
    if (trial.kind !== 'too strict') return trial;
    if (!growing.learn(processors, trial.trace)) point.misfit = trial.trace;
  }
  return misfit(point, point.misfit);
}

function misfit(point: CommitPoint, trace: readonly number[]): Declined {
  point.misfit = trace;
  return new Declined('the logs do not fit');
}
