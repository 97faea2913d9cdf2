/** Checks an assertion at one size after another, from 1 up. A size that is slow to settle does not hold up the next for long. */
import { Portfolio } from '../scheduler/portfolio.js';
import { Declined, type Task } from '../scheduler/task.js';
import { SHARES } from '../scheduler/weights.js';
import { combinations } from './rows.js';

/** A value for each constant. */
export type SizeVector = readonly number[];

const MOST_SIZES = 200;
const MOST_AT_ONCE = 12;

/** All sizes, by their largest value and then by their sum. */
function* inOrder(constants: number): Generator<SizeVector, never> {
  const sumOf = (sizes: SizeVector): number => sizes.reduce((sum, each) => sum + each);
  for (let largest = 1; ; largest++) {
    const values = Array.from({ length: largest }, (_, i) => i + 1);
    yield* combinations(Array<number[]>(constants).fill(values))
      .filter((sizes) => sizes.includes(largest))
      .sort((a, b) => sumOf(a) - sumOf(b));
  }
}

/** Runs a check at each size until one answers. A check that has nothing to report declines. */
export function overSizes<T>(
  constants: number,
  nameOf: (sizes: SizeVector) => string,
  check: (sizes: SizeVector) => Task<T | Declined>,
): Task<T | Declined> {
  const order = inOrder(constants);
  let added = 0;
  let running = 0;
  /** The size that is waiting for its first turn. */
  let isWaiting = false;
  const add = (): void => {
    if (isWaiting || added === MOST_SIZES || running >= MOST_AT_ONCE) return;
    const sizes = order.next().value;
    isWaiting = true;
    let rivals = 0;
    all.add({
      name: nameOf(sizes),
      share: added++ === 0 ? SHARES.lone : SHARES.nextSize,
      promise: () => 1 / (1 + rivals),
      *start() {
        rivals = running++;
        isWaiting = false;
        add();
        const answer = yield* unlessThrown(check(sizes));
        running--;
        add();
        return answer;
      },
    });
  };
  const all: Portfolio<T> = new Portfolio<T>([], () => true);
  add();
  return all.run();
}

function* unlessThrown<T>(task: Task<T | Declined>): Task<T | Declined> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof Declined) return error;
    throw error;
  }
}
