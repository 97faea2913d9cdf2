/** Computes the successors of packed states: runs the tables in their quickest form, then applies priority and chase. */
import { path } from '../../csp/base/tuning.js';
import { Chaser } from './chaser.js';
import { Interpreter } from './interpreter.js';
import { PriorityFilter } from './labels.js';
import { Specialised } from './specialised.js';
import type { CompiledNetwork } from './tables.js';

const DEFERRED = path('tables: a synchronisation that specialised code leaves to the interpreter');

export class Stepper extends Interpreter {
  /**
   * The quicker form of the tables, which must be up to date. With it, successors come in another order, and `ends` is not
   * kept.
   */
  specialised: Specialised | undefined = undefined;
  private readonly priorities: PriorityFilter | undefined;
  private readonly chasers: Chaser[];

  constructor(compiled: CompiledNetwork) {
    super(compiled);
    this.priorities = compiled.stages > 0 ? new PriorityFilter(compiled) : undefined;
    const scratch = compiled.chases.length > 0 ? new Interpreter(compiled) : undefined;
    this.chasers = compiled.chases.map((chase) => new Chaser(chase, scratch!));
  }

  /** Adds the successors of a state, whose rows must all be written. */
  expand(source: Int32Array, at: number): void {
    const { specialised, priorities, chasers, count: first } = this;
    let count = -1;
    if (specialised?.code) {
      while (first + specialised.most > this.events.length) this.grow();
      count = specialised.code(
        source,
        at,
        this.targets,
        this.events,
        first,
        specialised.table,
        specialised.moves.data,
      );
    }
    if (count < 0) this.interpret(source, at);
    else {
      this.count = count;
      if (specialised!.deferred.length > 0) this.followDeferred(specialised!, source, at);
    }
    if (priorities) this.count = priorities.apply(this.events, this.targets, first, this.count);
    for (let c = 0; c < chasers.length; c++)
      for (let i = first; i < this.count; i++) chasers[c].follow(source, at, this.targets, i * this.words);
  }

  private followDeferred({ deferred, table }: Specialised, source: Int32Array, at: number): void {
    for (let group = 0; group < deferred.length; group++) {
      const { cell, lines } = deferred[group];
      for (let bits = table[cell]; bits !== 0; bits &= bits - 1) {
        DEFERRED.taken++;
        this.follow(lines[31 - Math.clz32(bits & -bits)], source, at);
      }
    }
  }
}
