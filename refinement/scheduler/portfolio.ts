/**
 * Runs several methods side by side until one answers, since nothing tells in advance which will be the best (Huberman,
 * Lukose and Hogg, "An economics approach to hard computational problems", 1997). It is stride scheduling (Waldspurger and
 * Weihl, 1995): each method has a virtual clock, which its work advances in inverse proportion to its weight, and the one
 * whose clock is earliest has the next turn. A portfolio is itself a task, so portfolios nest.
 */
import { workDone } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { Halt } from '../budget/halt.js';
import { releaseMemory, spareMemory } from '../budget/memory.js';
import { type Account, chargedTo, currentAccount } from './account.js';
import { Declined, type Task } from './task.js';
import { close, giveTurn, isTurnOver } from './turn.js';
import { DELAYS, FAVOUR, LEAST_RELIEF, type Share, TURN } from './weights.js';

export interface Method<T> {
  /** The method's name, as a phrase that can follow "Tried". With none, the method shares the account of its portfolio. */
  readonly name?: string;
  readonly share: Share;
  /** A factor on the weight, from what is known so far. It is never 0: no method is given up on a guess. */
  readonly promise?: () => number;
  /** Makes the method's task. It is called again if the task had to be closed for want of memory. */
  start(): Task<T | Declined>;
}

const OVERTAKEN = path('scheduler: a later method answers first');
const SHELVED = path('scheduler: a task closed for want of memory');

class Member<T> {
  readonly account: Account;
  private task?: Task<T | Declined>;
  private credit: number;
  /** Whether the method has been put off for want of memory. That happens once at most. */
  isShelved = false;

  constructor(
    readonly method: Method<T>,
    private readonly parent: Account,
    public clock: number,
  ) {
    this.account = method.name === undefined ? parent : parent.child(method.name);
    this.credit = DELAYS.value * (method.share.credit ?? 0);
  }

  get weight(): number {
    return (this.method.share.weight * (this.method.promise?.() ?? 1)) ** FAVOUR.value;
  }

  /** The memory that closing the method's task would free. */
  get bytes(): number {
    return this.task && this.account !== this.parent ? this.account.bytes : 0;
  }

  /** Gives the method a turn that lasts until its clock passes `until`. */
  advance(until: number): T | Declined | undefined {
    const { account, weight } = this;
    const before = workDone();
    const started = performance.now();
    try {
      const length = TURN.value + this.credit + weight * (until - this.clock);
      const step = chargedTo(account, () => giveTurn((this.task ??= this.method.start()), length));
      return step.done ? step.value : undefined;
    } catch (error) {
      if (error instanceof Declined) return error;
      // Another method may need fewer states.
      if (error instanceof Halt && error.limit === 'states') return new Declined(error.reason, error);
      throw error;
    } finally {
      const work = workDone() - before;
      this.clock += Math.max(0, work - this.credit) / weight;
      this.credit = Math.max(0, this.credit - work);
      if (account !== this.parent) {
        account.work += work;
        account.seconds += (performance.now() - started) / 1000;
      }
    }
  }

  close(): void {
    const { task } = this;
    this.task = undefined;
    if (task) close(task);
  }
}

export class Portfolio<T> {
  private readonly account = currentAccount();
  private readonly members: Member<T>[] = [];
  /** The members that wait to start again until all others have declined. */
  private readonly shelf: Member<T>[] = [];

  /** While a portfolio `isOpen`, a method may be added during any turn. So even a lone method keeps to its turns. */
  constructor(
    methods: readonly Method<T>[],
    private readonly isOpen: () => boolean = () => false,
  ) {
    for (const method of methods) this.add(method, 0);
  }

  add(method: Method<T>, now = Math.min(...this.members.map(({ clock }) => clock))): void {
    const start = (now === Infinity ? 0 : now) + DELAYS.value * (method.share.delay ?? 0);
    this.members.push(new Member(method, this.account, start));
  }

  /** The first answer. If all decline, it is the first refusal that a budget caused, or else the first. */
  *run(): Task<T | Declined> {
    const { members, shelf } = this;
    const [favourite] = members;
    let refusal: Declined | undefined;
    let work = 0;
    let end = Infinity;
    try {
      while (members.length + shelf.length > 0) {
        while (shelf.length > 0 && this.encore < Infinity) this.unshelve();
        // A budget that has run out asks for a prompt answer.
        if (this.encore < Infinity)
          end = Math.min(end, work + this.encore, refusal?.halt ? 2 * work : Infinity);
        if (work >= end) break;
        const [member, next] = members.toSorted((a, b) => a.clock - b.clock);
        const before = workDone();
        const answer = member.advance(
          next?.clock ?? (this.isOpen() || end < Infinity ? member.clock : Infinity),
        );
        work += workDone() - before;
        if (answer instanceof Declined) {
          this.remove(
            member,
            answer.halt?.limit === 'memory' && this.heavy.some((other) => other !== member),
          );
          if (!refusal || (answer.halt && !refusal.halt)) refusal = answer;
        } else if (answer !== undefined) {
          if (member !== favourite && members[0] === favourite) OVERTAKEN.taken++;
          return answer;
        }
        this.relieve();
        if (isTurnOver()) yield;
      }
      return refusal ?? new Declined('no method applies');
    } finally {
      for (const member of members) member.close();
    }
  }

  /** How much longer the members may go on. It has no limit while one of them could find a proof. */
  private get encore(): number {
    return Math.max(0, ...this.members.map(({ method }) => method.share.encore ?? Infinity));
  }

  private get heavy(): Member<T>[] {
    return this.members.filter(({ bytes }) => bytes > LEAST_RELIEF.value);
  }

  private remove(member: Member<T>, mayReturn: boolean): void {
    this.members.splice(this.members.indexOf(member), 1);
    member.close();
    if (mayReturn && !member.isShelved) this.shelf.push(member);
    member.isShelved = true;
  }

  private unshelve(): void {
    const member = this.shelf.pop()!;
    member.clock = Math.max(member.clock, ...this.members.map(({ clock }) => clock));
    this.members.push(member);
  }

  /** If the large tasks could not all grow by half, closes the least promising, so that the others can. */
  private relieve(): void {
    if (this.members.length < 2) return;
    const heavy = this.heavy.sort((a, b) => b.weight - a.weight || a.bytes - b.bytes);
    if (heavy.length < 2 || 2 * spareMemory() > heavy.reduce((sum, { bytes }) => sum + bytes, 0)) return;
    SHELVED.taken++;
    this.remove(heavy.at(-1)!, true);
    releaseMemory();
  }
}

export function portfolio<T>(...methods: (Method<T> | false | undefined)[]): Task<T | Declined> {
  return new Portfolio(methods.filter((method) => typeof method === 'object')).run();
}
