/** Sets of rows of fields, as decision diagrams with one level for each field. An empty one is `undefined`. */
import { charge, poll } from '../../base/interrupts.js';
import { distinct, unique } from '../intern.js';
import { times } from '../sizes.js';
import { newTag, type Value } from '../value.js';
import { DIFFERENCE, Form, INTERSECTION, Piece, trivially, type SetOperation } from './form.js';

const DIAGRAM = newTag();

/** The rows whose first field is in `first`, and whose other fields are in `rest`. */
interface DiagramEdge {
  readonly first: Form;
  readonly rest: Diagram;
}

export class Diagram extends Piece {
  readonly tag = DIAGRAM;
  readonly canonical: boolean;

  /** No two edges share a first field, or have the same rest. */
  private constructor(private readonly edges: readonly DiagramEdge[]) {
    super();
    this.canonical = edges.every(({ first, rest }) => first.canonical && rest.canonical);
  }

  /** Holds the row of no fields. */
  static readonly END = distinct(new Diagram([]));

  /** Takes disjoint first fields, grouped by their rest. */
  static of<T>(groups: ReadonlyMap<Diagram, T[]>, join: (firsts: T[]) => Form): Diagram | undefined {
    const edges = [...groups].map(([rest, firsts]) => ({ first: join(firsts), rest }));
    return edges.length === 0 ? undefined : unique(new Diagram(edges.sort((a, b) => a.rest.id - b.rest.id)));
  }

  static product(fields: readonly Form[]): Diagram | undefined {
    if (fields.includes(Form.EMPTY)) return undefined;
    return fields.reduceRight((rest, first) => unique(new Diagram([{ first, rest }])), Diagram.END);
  }

  has(row: readonly Value[], from = 0): boolean {
    if (this === Diagram.END) return true;
    charge(this.edges.length);
    return this.edges.find(({ first }) => first.has(row[from]))?.rest.has(row, from + 1) ?? false;
  }

  combine(operation: SetOperation, other: Diagram): Diagram | undefined {
    if (this === other) return trivially(operation, this, other);
    const groups = new Map<Diagram, Form[]>();
    const add = (first: Form, rest: Diagram | undefined): void => {
      if (rest && first !== Form.EMPTY && !groups.get(rest)?.push(first)) groups.set(rest, [first]);
    };
    // Edges with the same first field meet no others, which spares comparing every pair.
    const unmatched = new Map(other.edges.map((edge) => [edge.first, edge]));
    const lefts: DiagramEdge[] = [];
    for (const left of this.edges) {
      const right = unmatched.get(left.first);
      if (right) add(left.first, left.rest.combine(operation, right.rest));
      else lefts.push(left);
      unmatched.delete(left.first);
    }
    const shared = new Map<DiagramEdge, Form[]>([...lefts, ...unmatched.values()].map((edge) => [edge, []]));
    const overlaps = (left: DiagramEdge, right: DiagramEdge): void => {
      const common = left.first.combine(INTERSECTION, right.first);
      if (common === Form.EMPTY) return;
      add(common, left.rest.combine(operation, right.rest));
      shared.get(left)!.push(common);
      shared.get(right)!.push(common);
    };
    for (const left of lefts) for (const right of unmatched.values()) overlaps(left, right);
    const keepAlone = (edge: DiagramEdge): void =>
      add(edge.first.combine(DIFFERENCE, Form.union(shared.get(edge)!)), edge.rest);
    if (operation(true, false)) lefts.forEach(keepAlone);
    if (operation(false, true)) unmatched.forEach(keepAlone);
    return Diagram.of(groups, Form.union);
  }

  *rows(start: readonly Value[] = []): Iterable<readonly Value[]> {
    if (this === Diagram.END) yield start;
    for (const { first, rest } of this.edges)
      for (const field of first.iterate()) yield* rest.rows([...start, field]);
  }

  /** Disjoint products, of which this is the union. */
  products(): Form[][] {
    poll();
    if (this === Diagram.END) return [[]];
    return this.edges.flatMap(({ first, rest }) => rest.products().map((fields) => [first, ...fields]));
  }

  protected contents(): Value[] {
    return this.edges.flatMap(({ first, rest }) => [first, rest]);
  }

  protected count(): number {
    if (this === Diagram.END) return 1;
    return this.edges.reduce((sum, { first, rest }) => sum + times(first.size, rest.size), 0);
  }
}
