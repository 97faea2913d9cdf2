/** Functions that work on a whole transition system, such as compressions. `refinement/` supplies them. */
import { Atom, unique } from '../values/intern.js';
import { fault, newTag, type Value } from '../values/value.js';
import { describe, Process, settle, type Transition } from './process.js';
import { currentRound } from './rounds.js';

const TRANSFORMED = newTag();

export type Transformer = (name: string, state: Process, args: readonly Value[]) => Process;

let transformer: Transformer | undefined;

export function supplyTransforms(supplied: Transformer): void {
  transformer = supplied;
}

export class Transformed extends Process {
  readonly tag = TRANSFORMED;
  private busy = false;

  constructor(
    private readonly name: string,
    private inner: Process,
    private readonly args: readonly Value[] = [],
    private readonly mark = currentRound()?.mark ?? '',
  ) {
    super();
  }

  override toState(): Process {
    const self = unique(new Transformed(this.name, settle(this.inner), this.args, this.mark));
    if (self.state) return self.state;
    if (!transformer) throw new Error(`nothing has supplied ${this.name}`);
    if (self.busy)
      throw fault(
        'unguarded-recursion',
        `${this.name} needs all of its process, so recursion cannot pass through it`,
      );
    self.busy = true;
    try {
      return (self.state = settle(transformer(this.name, self.inner, this.args)));
    } finally {
      self.busy = false;
    }
  }

  transitions(): readonly Transition[] {
    return settle(this).transitions();
  }

  identity(): Value[] {
    return [Atom.of(this.name + this.mark), (this.inner = unique(this.inner)), ...this.args];
  }

  show(): string {
    return `${this.name}(${describe(this.inner)})`;
  }
}
