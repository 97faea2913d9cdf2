/** The largest size of each of some models that each engine, the default and SPIN finish in a minute. */

import { checkWith, runCspmc, runSpin, UnfinishedRun } from './tools.js';
import { lazyCaching, queens, scheduler, type Workload } from './workloads.js';

const LIMIT = 60;
/** A search that takes a state at a time is not started if its rate so far foretells this many times the limit. */
const HOPELESS = 2;

interface SizedModel {
  readonly name: string;
  readonly sizes: readonly number[];
  at(size: number): Workload;
}

const FAMILIES: SizedModel[] = [
  {
    name: 'Lazy caching, nodes',
    sizes: [2, 3, 4, 8, 12, 16, 20, 24, 32],
    at: (N) => lazyCaching([N, 2, 2, 1, 1]),
  },
  { name: "Milner's scheduler, tasks", sizes: [16, 18, 20, 22, 100, 400, 1000], at: scheduler },
  { name: 'Queens', sizes: [9, 10, 11, 12, 13, 14, 15], at: queens },
];

export interface Reach {
  readonly size: number;
  readonly states: number;
  readonly seconds: number;
}

/** For each family and tool, the runs that finished, from the smallest. */
export type Reaches = Map<string, Map<string, Reach[]>>;

type Tool = (workload: Workload, states?: number) => Omit<Reach, 'size'>;

function climb(family: SizedModel, tool: Tool, counts: Map<number, number>, isLinear: boolean): Reach[] {
  const runs: Reach[] = [];
  try {
    for (const size of family.sizes) {
      const last = runs.at(-1);
      const foretold = last && last.seconds > 3 ? (last.seconds * (counts.get(size) ?? 0)) / last.states : 0;
      if (isLinear && foretold > HOPELESS * LIMIT) break;
      const { states, seconds } = tool(family.at(size), counts.get(size));
      if (seconds > LIMIT) break;
      if (!counts.has(size)) counts.set(size, states);
      runs.push({ size, states: counts.get(size)!, seconds });
      // SPIN prints large counts to eight digits.
      if (Math.abs(states / counts.get(size)! - 1) > 1e-7)
        throw new Error(`${family.name} ${size}: ${states} states against ${counts.get(size)}`);
    }
  } catch (error) {
    if (!(error instanceof UnfinishedRun)) throw error;
  }
  return runs;
}

export function measureReach(folder: string, hasSpin: boolean): Reaches {
  const engine =
    (...options: string[]): Tool =>
    (workload) =>
      runCspmc(folder, [checkWith(workload, '--timeout', String(LIMIT), ...options)], 1)[0];
  const spin: Tool = (workload, states) => {
    if (!states) throw new UnfinishedRun('its table cannot be sized');
    return runSpin(folder, workload, states, LIMIT);
  };
  const reaches: Reaches = new Map();
  for (const family of FAMILIES) {
    const counts = new Map<number, number>();
    const symbolic = climb(family, engine('--engine', 'symbolic'), counts, false);
    const explicit = climb(family, engine('--no-reductions'), counts, true);
    const tools = new Map(Object.entries({ symbolic, explicit }));
    if (hasSpin) tools.set('SPIN', climb(family, spin, counts, true));
    console.log(`\n${family.name}: the largest in ${LIMIT} s`);
    for (const [tool, runs] of tools) {
      const isLast = runs.length === family.sizes.length;
      console.log(`  ${tool.padEnd(10)}${describe(runs.at(-1))}${isLast ? ', the largest tried' : ''}`);
    }
    reaches.set(family.name, tools);

    const best = [...symbolic, ...explicit].sort((a, b) => b.size - a.size || a.seconds - b.seconds)[0];
    const [{ seconds }] = runCspmc(folder, [checkWith(family.at(best.size))], 1);
    const ratio = (seconds / best.seconds).toFixed(2);
    console.log(
      `  ${'default'.padEnd(10)}${describe({ ...best, seconds })}, ${ratio} times the better engine's`,
    );
  }
  return reaches;
}

function describe(reach?: Reach): string {
  return reach
    ? `${reach.size}: ${reach.states.toPrecision(3)} states in ${reach.seconds.toFixed(1)} s`
    : 'none';
}
