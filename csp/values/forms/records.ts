/** The members of a set that are made of fields: tuples, dotted lists, and the values of one constructor. */
import { path } from '../../base/tuning.js';
import { Data, Dotted, type Constructor } from '../dots.js';
import { unique } from '../intern.js';
import { Tuple } from '../structures.js';
import { newTag, type Value } from '../value.js';
import { Diagram } from './diagrams.js';
import { DIFFERENCE, Form, FormPart, Undecided, fills, ifDecided, type SetOperation } from './form.js';

const RECORDS = newTag();
const REGAINED = path('sets: fields that add up to a whole constructor');

/** What holds the fields together. */
export type Joint = Constructor | 'tuple' | 'dot';

export function jointOf(value: Value): Joint {
  return value instanceof Data ? value.head : value instanceof Tuple ? 'tuple' : 'dot';
}

export function fieldsOf(value: Value): readonly Value[] {
  return value instanceof Data ? value.fields : (value as Dotted).items;
}

abstract class Records extends FormPart {
  readonly tag = RECORDS;
  abstract readonly diagram: Diagram;

  constructor(
    readonly kind: number,
    protected readonly joint: Joint,
  ) {
    super();
  }

  has(value: Value): boolean {
    return this.diagram.has(fieldsOf(value));
  }

  combine(operation: SetOperation, other: Records): FormPart | undefined {
    return records(this.kind, this.joint, this.diagram.combine(operation, other.diagram));
  }

  *iterate(): Iterable<Value> {
    const { joint } = this;
    for (const row of this.diagram.rows()) {
      if (joint === 'tuple') yield unique(new Tuple(row));
      else if (joint === 'dot') yield unique(new Dotted(row));
      else yield row.length === 0 ? joint.bare : unique(new Data(joint, row));
    }
  }
}

class Some extends Records {
  readonly canonical: boolean;

  constructor(
    kind: number,
    joint: Joint,
    readonly diagram: Diagram,
  ) {
    super(kind, joint);
    this.canonical = diagram.canonical;
  }

  terms(): string[] {
    const { joint } = this;
    return this.diagram.products().map((product) => {
      const fields = product.map((field) => field.show());
      if (joint === 'tuple') return `(${fields.join(', ')})`;
      return (joint === 'dot' ? fields : [joint.name, ...fields]).join('.');
    });
  }

  protected contents(): Value[] {
    return [this.kind, this.diagram];
  }

  protected count(): number {
    return this.diagram.size;
  }
}

/** Every value of a constructor. It stands for its fields, which keeps the form of a recursive type finite. */
class All extends Records {
  readonly canonical = true;
  private fields: Diagram | undefined = undefined;
  private expanding = false;
  private expanded = false;
  private counting = false;

  constructor(private readonly head: Constructor) {
    super(head.tag, head);
  }

  /** Whether the sets of all the fields have forms. While that is being found out, it is assumed. */
  get decided(): boolean {
    if (this.expanding) return true;
    if (!this.expanded) {
      this.expanding = true;
      try {
        this.fields = ifDecided(() => Diagram.product(this.head.fields.map((set) => set.requireForm())));
        this.expanded = true;
      } finally {
        this.expanding = false;
      }
    }
    return this.fields !== undefined;
  }

  get diagram(): Diagram {
    if (!this.decided || !this.fields) throw new Undecided(`{| ${this.head.name} |}`);
    return this.fields;
  }

  override has(): boolean {
    return true;
  }

  terms(): string[] {
    return [`{| ${this.head.name} |}`];
  }

  protected contents(): Value[] {
    return [this.kind];
  }

  /** Meeting a constructor among its own fields means that its type is recursive. */
  protected count(): number {
    if (this.counting || this.expanding) return Infinity;
    this.counting = true;
    try {
      return this.diagram.size;
    } finally {
      this.counting = false;
    }
  }
}

/** Takes a constructor that has at least one value. */
export function allOf(head: Constructor): Form {
  const all = unique(new All(head));
  if (!all.decided) throw new Undecided(`{| ${head.name} |}`);
  return Form.of([all]);
}

/** Takes, for a constructor, only rows that are within the sets of its fields. */
export function records(kind: number, joint: Joint, diagram: Diagram | undefined): FormPart | undefined {
  if (!diagram) return undefined;
  const all = typeof joint === 'string' ? undefined : unique(new All(joint));
  if (all?.decided && fills(diagram, all.diagram, () => all.diagram.combine(DIFFERENCE, diagram))) {
    REGAINED.taken++;
    return all;
  }
  return unique(new Some(kind, joint, diagram));
}
