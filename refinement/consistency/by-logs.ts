/** Proofs by commit logs: each processor's from a part of the network, as Lowe and Davies did, or all from the whole. */

import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import { traceOf } from '../../csp/semantics/run.js';
import { show } from '../../csp/values/value.js';
import { describePart, performsAny } from '../local/leaving-out.js';
import { LocalSearch } from '../local/local-search.js';
import type { Parts } from '../local/parts.js';
import type { Figures } from '../lts/budget/budget.js';
import { forbiddenRun } from '../lts/question.js';
import type { Resources } from '../strategy/resources.js';
import { StepBack } from '../strategy/turns.js';
import { describeBounds, GrowingBounds } from './bounds.js';
import type { LogBounds } from './commit-log.js';
import type { CommitPoint } from './commit-point.js';
import { Conjunction } from './conjunction.js';
import { charged, type Finding, type Method, type Protocol, type Refuted } from './protocol.js';
import type { LocalPart, Witness } from './witness.js';

const LOCAL = path('consistency: proved one processor at a time');
const WHOLE = path('consistency: proved by logs on the whole network');
const HELD = path('consistency: proved with an old snapshot held');

/** What the searches for one processor may cost, beyond the tables, before other methods look more promising. */
const PATIENCE = 10_000_000;
const PATIENCE_PER_ROW_WORK = 4;
const MOST_DOUBTS = 3;

function proofBy(
  point: CommitPoint,
  bounds: Omit<LogBounds, 'open'>,
  steps: string[],
  parts?: LocalPart[],
): { witness: Witness; lines: string[] } {
  const commit = point.channel.show();
  const { snapshots, pending, holds } = bounds;
  if (holds) HELD.taken++;
  return {
    witness: {
      kind: 'commit log',
      commit,
      snapshots,
      pending,
      ...(holds && { holds }),
      ...(parts && { parts }),
    },
    lines: [`the commit log on ${commit}, with ${describeBounds(bounds)} for each processor`, ...steps],
  };
}

function describeMisfit({ misfit }: CommitPoint): string {
  return `which do not fit ${traceOf(misfit!).join(', ')}`;
}

export class LocalLogs implements Method {
  readonly generosity = 0.15;
  private readonly proved: (LocalPart & {
    bounds: LogBounds;
    figures: Figures;
    performed: ReadonlySet<number>;
  })[] = [];
  private local?: LocalSearch;
  /** The work on the present processor. */
  private spent = 0;
  /** It learns from traces of parts too, which a search of the whole need not allow. */
  private readonly growing: GrowingBounds;
  /** How often components have come back for it on suspicion alone. */
  private doubts = 0;
  private needsAll = false;
  private hasSteppedBack = false;

  constructor(
    private readonly protocol: Protocol,
    private readonly point: CommitPoint,
  ) {
    this.growing = new GrowingBounds(point);
  }

  get progress(): string | undefined {
    const { point, proved, local } = this;
    if (point.misfit || (!local && proved.length === 0)) return undefined;
    const count = `${proved.length} of ${plural(this.protocol.memory.processors.length, 'processor')} proved`;
    const rest = this.needsAll
      ? 'no component could be left out'
      : `${plural(local?.kept.size ?? 0, 'component')} kept`;
    return `the logs on ${point.channel.show()}, one processor at a time: ${count}, and for the next ${rest}`;
  }

  run(resources: Resources, mayStepBack: boolean): Finding | undefined {
    const { protocol, point, proved } = this;
    const parts = protocol.parts(resources);
    if (!parts) return undefined;
    while (proved.length < protocol.memory.processors.length) {
      if (point.misfit || this.needsAll) return undefined;
      const refuted = this.tryNext(parts, resources, mayStepBack && !this.hasSteppedBack);
      if (refuted) return refuted;
    }
    LOCAL.taken++;
    const total = (name: 'states' | 'transitions'): number =>
      proved.reduce((sum, { figures }) => sum + figures[name], 0);
    const exactStates = proved.reduce(
      (sum, { figures }) =>
        sum + (figures.engine === 'symbolic' ? figures.exactStates : BigInt(figures.states)),
      0n,
    );
    const engine = proved.some(({ figures }) => figures.engine === 'symbolic') ? 'symbolic' : 'explicit';
    const [states, transitions] = [total('states'), total('transitions')].map((count) =>
      Math.min(count, Number.MAX_VALUE),
    );
    resources.budget.figures = { ...proved[0].figures, states, transitions, exactStates, engine };
    const most = (name: 'snapshots' | 'pending'): number =>
      Math.max(...proved.map(({ bounds }) => bounds[name]));
    const bounds = {
      snapshots: most('snapshots'),
      pending: most('pending'),
      holds: proved.some((each) => each.bounds.holds),
    };
    const steps = proved.map(
      ({ processor, components }) => `processor ${processor}: from ${describePart(components)}`,
    );
    const seen = (event: number): boolean => proved.some(({ performed }) => performed.has(event));
    return {
      kind: 'proof',
      ...proofBy(
        point,
        bounds,
        steps,
        proved.map(({ processor, components }) => ({ processor, components })),
      ),
      performs: (events) => performsAny(protocol.process, events.filter(seen), parts, resources),
    };
  }

  /** Searches against the next processor's log, until that is proved or its bounds change. */
  private tryNext(parts: Parts, resources: Resources, mayStepBack: boolean): Refuted | undefined {
    const { protocol, point, proved } = this;
    const processor = proved.length;
    const { bounds } = this.growing;
    const log = point.logOf(processor, bounds);
    if (!this.local) {
      this.local = new LocalSearch(parts, (event) => log.alphabet.has(event));
      this.spent = this.doubts = 0;
      this.local.keepThoseWith((event) => protocol.memory.accesses.get(event)?.processor === processor);
    }
    const { local } = this;
    const review = (): void => {
      const isSlow = this.spent > PATIENCE + PATIENCE_PER_ROW_WORK * parts.system.rowWork;
      if (!mayStepBack || !(isSlow || local.isBloated || this.doubts >= MOST_DOUBTS)) return;
      this.hasSteppedBack = true;
      throw new StepBack();
    };
    const onWork = (work: number): void => {
      this.spent += work;
      review();
      resources.onWork?.(work);
    };
    const answer = local.run({ specification: log }, charged({ ...resources, onWork }, log), review);
    if (!answer) this.needsAll = true;
    else if (answer.kind === 'holds') {
      const { figures } = resources.budget;
      const name = show(protocol.memory.processors[processor]);
      proved.push({ processor: name, components: local.names, bounds, figures, performed: answer.performed });
      this.local = undefined;
    } else if (answer.kind === 'doubtful') {
      // Larger bounds do no harm, so a trace that they allow need not be a real one.
      if (!this.growing.learn([processor], answer.trace)) {
        local.bringBack(answer.by);
        this.doubts++;
      }
    } else {
      const trial = protocol.judge(
        forbiddenRun(answer.violation, new Conjunction([log], protocol.events)),
        answer.violation.mayBeLong,
      );
      if (trial.kind === 'refutation') return trial;
      if (trial.kind === 'too strict' && !this.growing.learn([processor], trial.trace))
        point.misfit = trial.trace;
    }
    return undefined;
  }
}

export class WholeLogs implements Method {
  readonly generosity = 0.5;
  private readonly growing: GrowingBounds;
  private isStarted = false;
  private tries = 0;

  constructor(
    private readonly protocol: Protocol,
    private readonly point: CommitPoint,
  ) {
    this.growing = new GrowingBounds(point);
  }

  get progress(): string | undefined {
    const { point } = this;
    const name = `the logs on ${point.channel.show()}`;
    if (point.misfit) return `${name}, ${describeMisfit(point)}`;
    return this.isStarted
      ? `${name}, on the whole network, up to ${describeBounds(this.growing.bounds)}`
      : undefined;
  }

  /** One search with the least bounds, which suit a memory that is serial. */
  readonly firstTry: Method = {
    generosity: this.generosity,
    progress: undefined,
    run: (resources) => (this.tries > 0 || this.point.misfit ? undefined : this.tryOnce(resources)),
  };

  run(resources: Resources): Finding | undefined {
    while (!this.point.misfit) {
      const finding = this.tryOnce(resources);
      if (finding) return finding;
    }
    return undefined;
  }

  private tryOnce(resources: Resources): Finding | undefined {
    const { protocol, point, growing } = this;
    const { bounds } = growing;
    const processors = [...protocol.memory.processors.keys()];
    const logs = processors.map((processor) => point.logOf(processor, bounds));
    this.isStarted = true;
    const trial = protocol.against(new Conjunction(logs, protocol.events), resources);
    this.tries++;
    if (trial.kind === 'refutation') return trial;
    if (trial.kind === 'too strict') {
      if (!growing.learn(processors, trial.trace)) point.misfit = trial.trace;
      return undefined;
    }
    WHOLE.taken++;
    const performs = (events: readonly number[]): boolean =>
      events.some((event) => trial.performed.has(event));
    return { kind: 'proof', ...proofBy(point, bounds, []), performs };
  }
}
