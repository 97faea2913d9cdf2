import test from 'ava';
import { IntList } from '../../../dist/refinement/lts/int-list.js';
import { ListIndex } from '../../../dist/refinement/lts/list-index.js';
import { StateIndex } from '../../../dist/refinement/lts/state-index.js';
import { Budget } from '../../../dist/refinement/budget/budget.js';
import { guarded } from '../../../dist/refinement/scheduler/guard.js';
import { Ledger } from '../../../dist/refinement/scheduler/ledger.js';
import { StateStore } from '../../../dist/refinement/explicit/store.js';
import { threadPool } from '../../../dist/refinement/explicit/sharing/threads.js';

const MB = 2 ** 20;
const within = (spare, work) =>
  guarded(new Ledger(new Budget({ maxMemory: process.memoryUsage.rss() + spare })), work);

const GROWERS = {
  IntList:
    (list = new IntList()) =>
    (state) =>
      list.push(state[0]),
  StateIndex:
    (index = new StateIndex(1)) =>
    (state) =>
      index.add(state, 0),
  ListIndex:
    (index = new ListIndex()) =>
    (state) =>
      index.add(state),
  StateStore:
    (store = new StateStore(1, process.memoryUsage.rss() + 8 * MB)) =>
    (state) =>
      store.insert(state, 0, 1),
};

for (const [name, start] of Object.entries(GROWERS)) {
  test.serial(`${name} asks the budget as it grows, though nothing else looks`, (t) => {
    const { halt } = within(8 * MB, () => {
      const add = start();
      for (const state = Int32Array.of(1); state[0] < 2 ** 25; state[0]++) add(state);
    });
    t.regex(halt.reason, /memory budget/);
  });
}

test.serial('a budget ends with its work', (t) => {
  const grow = () => new IntList().reserve(16 * MB);
  t.truthy(within(-16 * MB, grow).halt);
  t.notThrows(grow);
});

test.serial('a pool takes on only the threads that fit', (t) => {
  const hired = (spare) => within(spare, () => threadPool(16, () => {}).transport().size).value;
  t.is(hired(0), 1);
  t.true(hired(150 * MB) > 1 && hired(150 * MB) < 16);
  t.is(hired(4096 * MB), 16);
});
