import test from 'ava';
import { charge, poll, uninterrupted, within, workDone } from '../../../dist/csp/base/interrupts.js';
import { Halt } from '../../../dist/refinement/budget/halt.js';
import { limitMemory } from '../../../dist/refinement/budget/memory.js';
import { gauged } from '../../../dist/refinement/scheduler/account.js';
import { portfolio } from '../../../dist/refinement/scheduler/portfolio.js';
import { Declined, NO_SEARCH } from '../../../dist/refinement/scheduler/task.js';
import { atMost, complete, retrying, stepping } from '../../../dist/refinement/scheduler/turn.js';

const M = 1_000_000;

/** A method that answers after so many millions of units, and keeps count of how many it has had. */
function worker(needs, share, answer = 'answer') {
  const method = {
    share,
    done: 0,
    starts: 0,
    isClosed: false,
    *start() {
      method.starts++;
      method.done = 0;
      try {
        return yield* stepping(() => (charge(M), ++method.done < needs ? undefined : answer));
      } finally {
        method.isClosed = true;
      }
    },
  };
  return method;
}

const near = (t, actual, expected) =>
  t.true(Math.abs(actual - expected) <= 3, `${actual} is not near ${expected}`);

test('methods get work by their weights, at any depth, and the losers are closed', (t) => {
  const [first, second, third] = [
    worker(600, { weight: 3 }),
    worker(Infinity, { weight: 1 }),
    worker(Infinity, { weight: 3 }),
  ];
  t.is(complete(portfolio(first, { share: { weight: 1 }, start: () => portfolio(second, third) })), 'answer');
  near(t, second.done, 50);
  near(t, third.done, 150);
  t.deepEqual([second.starts, second.isClosed, third.isClosed], [1, true, true]);
});

test('a delay holds a method back, and a credit lets it start ahead', (t) => {
  const late = worker(Infinity, { weight: 1, delay: 60 * M });
  const never = worker(Infinity, { weight: 1, delay: 200 * M });
  const eager = worker(Infinity, { weight: 0.1, credit: 20 * M });
  complete(portfolio(worker(100, { weight: 1 }), late, never, eager));
  near(t, late.done, 40);
  near(t, eager.done, 30);
  t.is(never.starts, 0);
});

test('a method that declines leaves its share to the others', (t) => {
  const outOfStates = new Halt('too many', 'states');
  const halting = {
    share: { weight: 1 },
    start: () =>
      retrying(() => {
        throw outOfStates;
      }),
  };
  const declining = () => worker(2, { weight: 1 }, new Declined('no'));
  t.is(complete(portfolio(declining(), halting, worker(5, { weight: 1e-6, delay: 1e15 }))), 'answer');
  t.is(complete(portfolio(declining(), halting)).halt, outOfStates);
});

test('a method that can only refute does not keep a portfolio going', (t) => {
  const refuter = worker(Infinity, { weight: 1, encore: 30 * M });
  t.like(complete(portfolio(worker(10, { weight: 1 }, new Declined('no')), refuter)), { reason: 'no' });
  near(t, refuter.done, 40);
});

test('a step that cannot pause starves no rival, and ends if it can', (t) => {
  const polls = (count) => ({
    share: { weight: 1 },
    start: () =>
      retrying(() => {
        for (let i = 0; i < count; i++) poll();
        return 'slow';
      }),
  });
  const before = workDone();
  t.is(complete(portfolio(polls(Infinity), worker(20, { weight: 1 }))), 'answer');
  t.true(workDone() - before < 100 * M);
  t.is(complete(portfolio(polls(10 * M), worker(Infinity, { weight: 1 }))), 'slow');
  t.is(complete(atMost(5 * M, polls(Infinity).start())), undefined);
});

test('an allowance holds within another, except over work that must not be interrupted', (t) => {
  const polls = (count) => {
    for (let i = 0; i < count; i++) poll();
    return count;
  };
  t.deepEqual(
    within(1000, () => within(10, () => polls(100))),
    { value: undefined },
  );
  t.is(
    within(10, () => within(1000, () => polls(100))),
    undefined,
  );
  t.deepEqual(
    within(10, () => uninterrupted(() => polls(100))),
    { value: 100 },
  );
});

test('when memory is short the least promising task is closed, and starts again if all others decline', (t) => {
  const heavy = (name, method) => ({
    ...method,
    name,
    start: () => gauged({ statistics: NO_SEARCH, bytes: 2 ** 30 }, method.start()),
  });
  const run = (answer) => {
    const minor = worker(30, { weight: 0.9 }, 'minor');
    const outer = limitMemory(process.memoryUsage.rss() + 2 ** 28);
    try {
      return [
        complete(portfolio(heavy('major', worker(100, { weight: 1 }, answer)), heavy('minor', minor))),
        minor.starts,
      ];
    } finally {
      limitMemory(outer);
    }
  };
  t.deepEqual(run('major'), ['major', 1]);
  t.deepEqual(run(new Declined('no')), ['minor', 2]);
});

test('a prover that was closed is not cut short by a refuter that was closed after it', (t) => {
  const heavy = (name, method) => ({
    ...method,
    name,
    start: () => gauged({ statistics: NO_SEARCH, bytes: 2 ** 30 }, method.start()),
  });
  const outer = limitMemory(process.memoryUsage.rss() + 2 ** 28);
  t.teardown(() => limitMemory(outer));
  const methods = [
    heavy('first', worker(100, { weight: 1 }, new Declined('no'))),
    heavy('prover', worker(5000, { weight: 0.5 }, 'proof')),
    heavy('refuter', worker(Infinity, { weight: 0.1, delay: 5e6, encore: 4e7 }, 'failure')),
  ];
  t.is(complete(portfolio(...methods)), 'proof');
});
