import type { Binding, Definition, Expression, Name, Pattern } from '../syntax/tree.js';
import type { TypeSolver } from './solver.js';
import type { Type } from './type.js';

/** What the parts of the type checker share. */
export interface Inference {
  readonly solver: TypeSolver;
  /** Whether the text at hand is in a timed section. */
  readonly timed: boolean;
  /** Gives an expression the type expected. `role` says what it is, for messages. */
  check(e: Expression, expected: Type, role?: string): void;
  infer(e: Expression): Type;
  inferPattern(pattern: Pattern): Type;
  /** A fresh instance of the type of a name. */
  typeOf(name: Name): Type;
  /** The one type of a variable that a pattern binds. */
  declare(binding: Binding): Type;
  block(definitions: readonly Definition[]): void;
}
