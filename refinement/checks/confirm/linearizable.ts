/** Whether one history is linearizable. It knows what each read will return, which a monitor cannot. */
import { groupBy } from '../../../csp/base/grouping.js';
import { poll } from '../../../csp/base/interrupts.js';
import { Numbering } from '../../../csp/base/numbering.js';
import { type Access, isOfKind } from '../../executions/memory-interface.js';

interface OpenCall {
  /** What the address must hold when the call takes effect, and what it holds afterwards. */
  expects?: number;
  readonly leaves?: number;
}

/** What an address holds, and the open calls that have yet to take effect, by the places of their requests. */
interface AddressState {
  readonly value: number;
  readonly waiting: readonly number[];
  /** The blind writes up to this place need never take effect, since each could have come just before another that did. */
  readonly excused: number;
}

export function isLinearizable(accesses: readonly Access[], initial: number): boolean {
  const operations = accesses.filter(({ kind }) => kind !== 'fence');
  return [...groupBy(operations, ({ address }) => address).values()].every((own) => isRegister(own, initial));
}

function isRegister(accesses: readonly Access[], initial: number): boolean {
  const calls = accesses.map(({ kind, value, old }): OpenCall =>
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

  const deadlines = accesses.map(() => accesses.length);
  ends.forEach((call, at) => call !== undefined && (deadlines[call] = at));
  const isBlind = (call: number): boolean => calls[call].expects === undefined;

  /**
   * The writes worth trying before a call ends. A blind one must be that call or serve another, and of several with one value,
   * the first to end does as well as any.
   */
  const movesOf = ({ value, waiting }: AddressState, ending: number): number[] => {
    const wanted = new Set(waiting.map((call) => calls[call].expects));
    const blind = [...groupBy(waiting.filter(isBlind), (call) => calls[call].leaves).values()]
      .map((same) => same.reduce((a, b) => (deadlines[b] < deadlines[a] ? b : a)))
      .filter((call) => call === ending || wanted.has(calls[call].leaves));
    return [...blind, ...waiting.filter((call) => calls[call].expects === value)];
  };

  let possible: readonly AddressState[] = [{ value: initial, waiting: [], excused: -1 }];
  accesses.forEach(({ phase }, at) => {
    const ending = ends[at] ?? -1;
    const reached = new Numbering<AddressState>(
      ({ value, waiting, excused }) => `${value} ${excused} ${waiting}`,
    );
    const reach = ({ value, waiting, excused }: AddressState): number =>
      reached.number({
        value,
        // A read changes nothing, so it may as well take effect as soon as it can.
        waiting: waiting.filter((call) => calls[call].leaves !== undefined || calls[call].expects !== value),
        excused: waiting.findLast((call) => isBlind(call) && call <= excused) ?? -1,
      });
    for (const each of possible)
      reach(phase === 'reply' ? each : { ...each, waiting: [...each.waiting, at] });
    const survivors: AddressState[] = [];
    for (const from of reached.values) {
      poll();
      const { waiting, excused } = from;
      const without = (call: number): number[] => waiting.filter((other) => other !== call);
      // Whatever else could take effect now can as well wait until some call needs it.
      if (!waiting.includes(ending)) {
        survivors.push(from);
        continue;
      }
      if (isBlind(ending) && ending <= excused) reach({ ...from, waiting: without(ending) });
      for (const call of movesOf(from, ending))
        reach({ value: calls[call].leaves!, waiting: without(call), excused: isBlind(call) ? at : excused });
    }
    possible = survivors;
  });
  return possible.length > 0;
}
