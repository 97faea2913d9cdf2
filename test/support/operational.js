/**
 * The operational semantics of the scripts of `grammar.js`, from the rules in Roscoe's "Understanding Concurrent
 * Systems", with termination as in FDR. It applies no law and no compression, and shares nothing with the product.
 *
 * A system is `{ initial, steps }`, where `steps(state)` is a list of [event, state], or FAULT.
 */
import { FIELDS, nameOf } from './grammar.js';

export const TAU = 'τ';
export const TICK = '✓';
export const FAULT = 'fault';

class Fault {}

const eventsOf = (channel) =>
  FIELDS[channel] ? Array.from({ length: FIELDS[channel] }, (_, v) => `${channel}.${v}`) : [channel];
const EVENTS = Object.keys(FIELDS).flatMap(eventsOf);
export const membersOf = (set) => set.flatMap(eventsOf);

/** A faulty number is undefined, and harmless until it is needed. */
function evaluate(expression, n) {
  if (/^\d$/.test(expression)) return Number(expression);
  if (n === undefined || (expression === '2 / n' && n === 0)) return undefined;
  return { n, 'n + 1': n + 1, '(n + 1) % 3': (n + 1) % 3, '2 / n': Math.floor(2 / n) }[expression];
}

function needed(value) {
  if (value === undefined) throw new Fault();
  return value;
}

/** What some pairs relate an event to. It may be no event. */
const imageOf = (pairs, event) =>
  pairs.filter(([from]) => eventsOf(from).includes(event)).map(([from, to]) => to + event.slice(from.length));

export function prioritised(steps, levels) {
  const rank = (event) =>
    event === TAU || event === TICK ? 0 : levels.findIndex((level) => level.includes(event));
  return steps.filter(([event]) => !steps.some(([other]) => rank(other) >= 0 && rank(other) < rank(event)));
}

export function systemOf(script, name) {
  const states = new Map();
  const sites = new Map();
  const siteOf = (term) => sites.get(term) ?? sites.set(term, sites.size).get(term);

  /** One object for each operator, data and operands. */
  function state(op, operands = [], data = {}) {
    const shown = JSON.stringify(data, (key, value) => (key === 'term' ? siteOf(value) : value));
    const key = `${op} ${shown} ${operands.map(({ id }) => id)}`;
    if (!states.has(key)) states.set(key, { id: states.size, op, operands, ...data });
    return states.get(key);
  }

  const FAULTY = state('faulty');
  const OMEGA = state('stop', [], { hasTerminated: true });

  /** The state of a term that is yet to start. */
  function begin({ term, n, timed }) {
    try {
      return start(term, n, timed);
    } catch (error) {
      if (error instanceof Fault) return FAULTY;
      throw error;
    }
  }

  function start(term, n, timed) {
    const running = (i) => start(term.args[i], n, timed);
    const waiting = (i, value = n) => ({ term: term.args[i], n: value, timed });
    const clocked = (set = []) => [...membersOf(set), ...(timed ? ['tock'] : [])];
    const choice = (p, q) => state('choice', [p, q], { set: clocked() });
    const parallel = (p, q, set) =>
      state('parallel', [p, q], { set: clocked(set), alphabets: [EVENTS, EVENTS] });
    const constant = (op) => state(op, [], { timed });
    switch (term.op) {
      case 'stop':
      case 'skip':
      case 'div':
        return constant(term.op);
      case 'run':
      case 'chaos':
        return state(term.op, [], { set: membersOf(term.set) });
      case 'wait':
        return state('delay', [], { units: term.units, next: { term: SKIP, timed } });
      case 'call':
        return start(script[nameOf(term)].body, evaluate(term.value, n), script[nameOf(term)].timed);
      case 'prefix':
        return state('offer', [], { timed, offers: [[term.event, waiting(0)]] });
      case 'output':
        if (needed(evaluate(term.value, n)) >= FIELDS.d) throw new Fault();
        return state('offer', [], { timed, offers: [[`d.${evaluate(term.value, n)}`, waiting(0)]] });
      case 'input':
      case 'pick':
        return state(term.op === 'input' ? 'offer' : 'pick', [], {
          timed,
          offers: eventsOf(term.channel).map((event, value) => [event, waiting(0, value)]),
        });
      case 'guard':
        return needed(evaluate(term.value, n)) === 1 ? running(0) : constant('stop');
      case 'if':
        return running(needed(evaluate(term.value, n)) === 1 ? 0 : 1);
      case 'external':
        return choice(running(0), running(1));
      case 'twice':
        return choice(running(0), running(0));
      case 'syncChoice':
        return state('choice', [running(0), running(1)], { set: clocked(term.set) });
      case 'internal':
        return state('internal', [], { nexts: [waiting(0), waiting(1)] });
      case 'sequence':
      case 'sliding':
      case 'exception':
        return state(term.op, [running(0)], { next: waiting(1), set: membersOf(term.set ?? []) });
      case 'loop':
        return state('sequence', [running(0)], { next: { term, n, timed } });
      case 'interrupt':
      case 'syncInterrupt':
        return state('interrupt', [running(0), running(1)], { set: clocked(term.set) });
      case 'interleave':
      case 'parallel':
        return parallel(running(0), running(1), term.set);
      case 'alphabetised': {
        const alphabets = [clocked(term.set), clocked(term.other)];
        const set = alphabets[0].filter((event) => alphabets[1].includes(event));
        return state('parallel', [running(0), running(1)], { set, alphabets });
      }
      case 'linked':
        return state('linked', [running(0), running(1)], { link: term.link });
      case 'hide':
        return state('hide', [running(0)], { set: membersOf(term.set) });
      case 'project':
        return state('hide', [running(0)], {
          set: EVENTS.filter((event) => !membersOf(term.set).includes(event)),
        });
      case 'rename':
        return state('rename', [running(0)], { pairs: term.pairs });
      case 'prioritise':
        return state('priority', [running(0)], { levels: term.levels.map(membersOf) });
      case 'urgent':
        return state('priority', [running(0)], { levels: [[], ['tock']] });
      case 'compress':
        return running(0);
      case 'replicated': {
        const nexts = Array.from({ length: term.count }, (_, value) => waiting(0, value));
        if (term.kind === 'internal')
          return nexts.length > 0 ? state('internal', [], { nexts }) : needed(undefined);
        const copies = nexts.map((next) => start(next.term, next.n, timed));
        if (copies.length === 0) return constant(term.kind === 'external' ? 'stop' : 'skip');
        const set = term.kind === 'parallel' ? term.set : [];
        return copies.reduce((p, q) => (term.kind === 'external' ? choice(p, q) : parallel(p, q, set)));
      }
    }
  }

  /** The same operator on other operands. */
  function over(self, ...operands) {
    const data = Object.entries(self).filter(([key]) => !['id', 'op', 'operands'].includes(key));
    return state(self.op, operands, Object.fromEntries(data));
  }

  const idling = (self) => (self.timed ? [['tock', self]] : []);
  const jointly = (self, ps, qs, set) =>
    ps.flatMap(([x, p]) =>
      qs
        .filter(([y]) => x === y && set.includes(x))
        .map(([, q]) => [x, x === TICK ? OMEGA : over(self, p, q)]),
    );
  /** Termination ends a unary operator, and it passes a hidden step on. */
  const lifted = (self, ps, visible) =>
    ps.flatMap(([x, p]) =>
      x === TICK ? [[TICK, OMEGA]] : x === TAU ? [[TAU, over(self, p)]] : visible(x, p),
    );

  const RULES = {
    faulty: () => needed(undefined),
    stop: idling,
    skip: (self) => [[TICK, OMEGA], ...idling(self)],
    div: (self) => [[TAU, self]],
    run: (self) => self.set.map((event) => [event, self]),
    chaos: ({ set }) => [
      [TAU, state('stop')],
      [TAU, state('willing', [], { set })],
    ],
    willing: ({ set }) => set.map((event) => [event, state('chaos', [], { set })]),
    delay: ({ units, next }) =>
      units === 0 ? stepsOf(begin(next)) : [['tock', state('delay', [], { units: units - 1, next })]],
    offer: (self) => [
      ...self.offers.map(([event, next]) => [
        event,
        self.timed && event === 'a' ? state('delay', [], { units: 1, next }) : begin(next),
      ]),
      ...idling(self),
    ],
    pick: ({ offers }) => offers.map((offer) => [TAU, state('offer', [], { offers: [offer] })]),
    internal: ({ nexts }) => nexts.map((next) => [TAU, begin(next)]),
    choice: (self, ps, qs, [p, q] = self.operands) => [
      ...jointly(self, ps, qs, self.set),
      ...ps.flatMap(([x, r]) => (self.set.includes(x) ? [] : [[x, x === TAU ? over(self, r, q) : r]])),
      ...qs.flatMap(([x, r]) => (self.set.includes(x) ? [] : [[x, x === TAU ? over(self, p, r) : r]])),
    ],
    interrupt: (self, ps, qs, [p, q] = self.operands) => [
      ...jointly(self, ps, qs, self.set),
      ...ps.flatMap(([x, r]) => (self.set.includes(x) ? [] : [[x, x === TICK ? r : over(self, r, q)]])),
      ...qs.flatMap(([x, r]) => (self.set.includes(x) ? [] : [[x, x === TAU ? over(self, p, r) : r]])),
    ],
    parallel(self, ps, qs, [p, q] = self.operands) {
      const isFree =
        (side) =>
        ([x]) =>
          x === TAU || (self.alphabets[side].includes(x) && !self.set.includes(x));
      return [
        ...jointly(self, ps, qs, [...self.set, TICK]),
        ...ps.filter(isFree(0)).map(([x, r]) => [x, over(self, r, q)]),
        ...qs.filter(isFree(1)).map(([x, r]) => [x, over(self, p, r)]),
      ];
    },
    linked(self, ps, qs, [p, q] = self.operands) {
      const partnerOf = (event) => imageOf([self.link], event)[0];
      const left = ps.flatMap(([x, r]) => {
        if (x === TICK) return [];
        if (!partnerOf(x)) return [[x, over(self, r, q)]];
        if (!EVENTS.includes(partnerOf(x))) return [[TAU, FAULTY]];
        return qs.filter(([y]) => y === partnerOf(x)).map(([, s]) => [TAU, over(self, r, s)]);
      });
      const right = qs.filter(([y]) => y !== TICK && !EVENTS.map(partnerOf).includes(y));
      return [...jointly(self, ps, qs, [TICK]), ...left, ...right.map(([y, s]) => [y, over(self, p, s)])];
    },
    sequence: (self, ps) => ps.map(([x, p]) => (x === TICK ? [TAU, begin(self.next)] : [x, over(self, p)])),
    sliding: (self, ps) => [[TAU, begin(self.next)], ...lifted(self, ps, (x, p) => [[x, p]])],
    exception: (self, ps) =>
      lifted(self, ps, (x, p) => [[x, self.set.includes(x) ? begin(self.next) : over(self, p)]]),
    hide: (self, ps) => lifted(self, ps, (x, p) => [[self.set.includes(x) ? TAU : x, over(self, p)]]),
    rename: (self, ps) =>
      lifted(self, ps, (x, p) => {
        const image = imageOf(self.pairs, x);
        if (!image.every((event) => EVENTS.includes(event))) return [[TAU, FAULTY]];
        return (image.length > 0 ? image : [x]).map((event) => [event, over(self, p)]);
      }),
    priority: (self, ps) => lifted(self, prioritised(ps, self.levels), (x, p) => [[x, over(self, p)]]),
  };

  const known = new Map();
  function stepsOf(self) {
    if (!known.has(self)) {
      const all = RULES[self.op](self, ...self.operands.map(stepsOf));
      known.set(self, [...new Map(all.map((step) => [`${step[0]} ${step[1].id}`, step])).values()]);
      if (states.size > MAX_TERMS) throw new TooLarge();
    }
    return known.get(self);
  }

  return {
    initial: begin({ term: { op: 'call', name, value: '0' } }),
    steps(self) {
      try {
        return stepsOf(self);
      } catch (error) {
        if (error instanceof Fault) return FAULT;
        throw error;
      }
    },
  };
}

const SKIP = { op: 'skip', args: [] };
const MAX_TERMS = 1200;

/** The system may be infinite. */
export class TooLarge {}
