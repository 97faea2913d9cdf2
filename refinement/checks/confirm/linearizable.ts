/** Whether one history is linearizable. It knows what each read will return, which a monitor cannot. */
import { groupBy } from '../../../csp/base/grouping.js';
import { poll } from '../../../csp/base/interrupts.js';
import { Numbering } from '../../../csp/base/numbering.js';
import { type Access, isOfKind } from '../../executions/memory-interface.js';

interface Call {
  /** What the address must hold when the call takes effect, and what it holds afterwards. */
  expects?: number;
  readonly leaves?: number;
}

/** What an address holds, and the open calls that have yet to take effect, by the places of their requests. */
interface Configuration {
  readonly value: number;
  readonly waiting: readonly number[];
}

export function isLinearizable(accesses: readonly Access[], initial: number): boolean {
  const operations = accesses.filter(({ kind }) => kind !== 'fence');
  return [...groupBy(operations, ({ address }) => address).values()].every((own) => isRegister(own, initial));
}

function isRegister(accesses: readonly Access[], initial: number): boolean {
  const calls = accesses.map(({ kind, value, old }): Call =>
    kind === 'read' ? { expects: value } : { expects: old, leaves: value },
  );
  const open: number[] = [];
  /** For each access, the call that it ends, if any. */
  const ends = accesses.map((access, at) => {
    if (!access.phase) return at;
    if (access.phase === 'request') return void open.push(at);
    const [request] = open.splice(
      open.findIndex((each) => isOfKind(access, accesses[each])),
      1,
    );
    if (access.kind === 'read') calls[request].expects = access.value;
    return request;
  });

  let possible: readonly Configuration[] = [{ value: initial, waiting: [] }];
  accesses.forEach(({ phase }, at) => {
    const reached = new Numbering<Configuration>(({ value, waiting }) => `${value} ${waiting}`);
    // A read changes nothing, so it may as well take effect as soon as it can.
    const reach = (value: number, waiting: readonly number[]): number =>
      reached.number({
        value,
        waiting: waiting.filter((call) => calls[call].leaves !== undefined || calls[call].expects !== value),
      });
    for (const { value, waiting } of possible) reach(value, phase === 'reply' ? waiting : [...waiting, at]);
    for (const { value, waiting } of reached.values) {
      poll();
      for (const call of waiting) {
        const { expects = value, leaves } = calls[call];
        if (leaves === undefined || expects !== value) continue;
        reach(
          leaves,
          waiting.filter((other) => other !== call),
        );
      }
    }
    possible = reached.values.filter(({ waiting }) => !waiting.includes(ends[at] ?? -1));
  });
  return possible.length > 0;
}
