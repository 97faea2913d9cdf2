/** The syntax tree. Name resolution fills in the optional fields. */
import type { Span } from './source.js';

type Node<Kind extends string, Fields = unknown> = { readonly kind: Kind; readonly at: Span } & Fields;

export type Name = Node<'name', { readonly name: string; binding?: Binding }>;

/** What a name refers to. Every mention of one thing shares one binding. */
export class Binding {
  signature?: Signature;
  /** How often expressions and patterns name it. */
  mentions = 0;

  constructor(
    /** A `parameter` gets its value by matching: an argument, an input or a generator. Channels are constructors. */
    readonly kind: 'builtin' | 'parameter' | 'defined' | 'constructor',
    /** Qualified by its module. */
    readonly name: string,
    readonly at?: Span,
    readonly definition?: Definition,
  ) {}
}

export type Literal =
  | Node<'int', { value: number }>
  | Node<'bool', { value: boolean }>
  | Node<'char', { value: string }>
  | Node<'string', { value: string }>;

export type Collection = 'set' | 'sequence';
export type Arithmetic = '+' | '-' | '*' | '/' | '%';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = Arithmetic | Comparison | 'and' | 'or' | '^';

export type Expression =
  | Name
  | Literal
  | Node<'apply', { callee: Expression; args: Expression[] }>
  | Node<'unary', { operator: '-' | '#' | 'not'; operand: Expression }>
  | Node<'binary', { operator: BinaryOperator; left: Expression; right: Expression }>
  | Node<'dot', { parts: Expression[] }>
  | Node<'tuple', { items: Expression[] }>
  | Node<'if', { condition: Expression; then: Expression; otherwise: Expression }>
  | Node<'let', { declarations: Declaration[]; body: Expression; definitions?: Definition[] }>
  | Node<'lambda', { clause: Clause }>
  | Node<'listing', { of: Collection; items: Expression[]; statements: Statement[] }>
  | Node<'range', { of: Collection; from: Expression; to?: Expression; statements: Statement[] }>
  | Node<'productions', { items: Expression[]; statements: Statement[] }>
  | Node<'map', { entries: Pair[] }>
  | ProcessExpression
  | Stray;

export type ProcessExpression =
  | Node<'prefix', { event: Expression; fields: PrefixField[]; then: Expression }>
  | Node<'guard', { condition: Expression; then: Expression }>
  | Node<'compose', { operator: ProcessOperator; left: Expression; right: Expression }>
  | Node<'replicated', { operator: ProcessOperator; statements: Statement[]; body: Expression }>
  | Node<'hide', { process: Expression; events: Expression; keep: boolean }>
  | Node<'rename', { process: Expression; relation: RelationSyntax }>;

/** Pieces that only make sense in a pattern or before `->`. The parser lets none of them through. */
export type Stray =
  | Node<'wildcard'>
  | Node<'both', { left: Expression; right: Expression }>
  | Node<'communication', { event: Expression; fields: PrefixField[] }>;

export type ProcessOperator =
  | { kind: 'external' | 'internal' | 'sequence' | 'interleave' | 'sliding' | 'interrupt' }
  | { kind: 'parallel' | 'exception' | 'syncChoice' | 'syncInterrupt'; events: Expression }
  /** Two alphabets between two processes, or one in the replicated form. */
  | { kind: 'alphabetised'; alphabets: Expression[] }
  | { kind: 'linked'; relation: RelationSyntax };

export type Pair = [Expression, Expression];

export interface RelationSyntax {
  at: Span;
  pairs: Pair[];
  statements: Statement[];
}

export type ExpressionOf<Kind> = Expression & { kind: Kind };

export type PrefixField =
  | Node<'output', { value: Expression }>
  | Node<'input', { pattern: Pattern; from?: Expression; internal: boolean }>;

export type Statement =
  Node<'generator', { pattern: Pattern; from: Expression }> | Node<'filter', { condition: Expression }>;

export type Pattern =
  | Name
  | Literal
  | Node<'wildcard'>
  | Node<'tuple', { items: Pattern[] }>
  | Node<'sequence', { front: Pattern[]; middle?: Pattern; back: Pattern[] }>
  | Node<'set', { only?: Pattern }>
  | Node<'dot', { parts: Pattern[] }>
  | Node<'both', { left: Pattern; right: Pattern }>;

export interface Clause {
  readonly at: Span;
  /** One list for each pair of parentheses of a curried function. */
  readonly parameters: Pattern[][];
  readonly body: Expression;
}

export type TypeExpression =
  | Name
  | Node<'set' | 'sequence', { element: TypeExpression }>
  | Node<'tuple' | 'dot', { items: TypeExpression[] }>
  | Node<'map' | 'dotable' | 'extendable', { from: TypeExpression; to: TypeExpression }>
  | Node<'function', { parameters: TypeExpression[]; result: TypeExpression }>;

export type Signature = Node<
  'signature',
  { names: Name[]; constraints: [Name, Name][]; type: TypeExpression }
>;

export interface Variant {
  readonly name: Name;
  readonly fields: Expression[];
}

export type TimedSection = Node<'timed', { duration?: Expression; body: Declaration[] }>;

export interface Timing {
  readonly tock: Name;
  readonly duration?: Name;
}

/** A declaration that gives names their values. */
export type Definition = (
  | Node<'function', { name: Name; clauses: Clause[] }>
  | Node<'value', { pattern: Pattern; body: Expression }>
  | Node<'channel', { names: Name[]; fields: Expression[] }>
  | Node<'datatype' | 'subtype', { name: Name; variants: Variant[] }>
  | Node<'nametype', { name: Name; body: Expression }>
) & {
  /** Set inside a timed section: names for its clock event and for the duration of each event. */
  timing?: Timing;
  /** The definitions beside this one that it mentions. */
  uses?: Set<Definition>;
  /** Part of a module with parameters as written. It is type checked, but only its instances run. */
  template?: boolean;
};

export type Module = Node<
  'module',
  {
    name: Name;
    parameters: Pattern[];
    hidden: Declaration[];
    exported: Declaration[];
    /** The offset after its `endmodule`, since `at` is only its first line. */
    end?: number;
  }
>;
export type Instance = Node<'instance', { name: Name; module: Name; args: Expression[] }>;
export type Print = Node<'print', { value: Expression }>;

export type Declaration =
  | Definition
  | Signature
  | TimedSection
  | Module
  | Instance
  | Assertion
  | Print
  | Node<'builtins', { keyword: string; names: Name[] }>;

export type Model = 'T' | 'F' | 'FD' | 'R' | 'RD' | 'V' | 'VD';

export type MemoryModel = 'SC' | 'TSO' | 'PSO' | 'coherence';

export type MemoryClaim = ({ kind: 'consistent'; model: MemoryModel } | { kind: 'linearizable' }) & {
  channels: Expression;
  commit?: Expression;
  initial?: Expression;
  atomic?: Expression;
  fence?: Expression;
};

export type Claim =
  | { kind: 'refinement'; model: Model; specification: Expression }
  | { kind: 'deadlock free' | 'divergence free' | 'deterministic'; model: Model }
  | { kind: 'has trace'; model: Model; trace: Expression }
  | MemoryClaim
  | { kind: 'invariant'; predicate: Expression }
  | { kind: 'satisfies'; predicate: Expression; depth: Expression; samples?: Expression }
  | { kind: 'condition'; condition: Expression }
  | { kind: 'LTL'; formula: Formula }
  /** ProB's. Its formula is not read, and checking it is an error. */
  | { kind: 'CTL' };

export type Formula =
  | Node<'true' | 'false' | 'deadlock'>
  | Node<'next event' | 'enabled' | 'WF' | 'SF', { events: Expression }>
  | Node<'not' | 'G' | 'F' | 'X' | '&' | 'or' | '=>' | '<=>' | 'U' | 'W' | 'R', { operands: Formula[] }>;

export type Assertion = Node<
  'assert',
  {
    /** The assertion on one line, without `assert` and comments. */
    text: string;
    /** The text of `process`, likewise, or empty. */
    subject: string;
    /** The comment directly above it. */
    label?: string;
    /** Never set for a plain condition, whose `not` is part of the expression. */
    negated: boolean;
    /** A plain condition has none. */
    process?: Expression;
    claim: Claim;
    tauPriority?: Expression;
    partialOrder: boolean;
    /** The sets that `:[symmetry reduce]` lists, which may be none. */
    symmetry?: Expression[];
    /** The constants that `:[for all]` lists. */
    forAll?: Name[];
    /** Set inside a timed section, as for a definition. */
    timing?: Timing;
  }
>;
