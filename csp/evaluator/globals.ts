/** The values of top-level and predefined names. Each is compiled when first needed. */
import { located } from '../base/diagnostic.js';
import { DIV, Process } from '../semantics/process.js';
import type { Binding, Definition, Expression } from '../syntax/tree.js';
import { Constructed, Subtype, alternative } from '../values/completions.js';
import { Constructor } from '../values/dots.js';
import { Builtin } from '../values/functions.js';
import { MapValue } from '../values/maps.js';
import { ProductSet, factorsOf } from '../values/products.js';
import { Range, WholeType, characters } from '../values/ranges.js';
import { ExplicitSet, asSet, type SetValue } from '../values/sets.js';
import { Thunk, fault, force, type Frame, type Lazy, type Value } from '../values/value.js';
import { DATA_FUNCTIONS } from './builtins.js';
import type { Compiler, StaticScope } from './context.js';
import { bindingsOf, compileDefinition, type Computed } from './definitions.js';
import { Level } from './frames.js';
import { processFunction } from './process-builtins.js';

export const TOP: StaticScope = { level: new Level() };
export const TOP_FRAME: Frame = [undefined];

/** Each script has its own, since a set remembers how it was interned. */
const CONSTANTS: Record<string, () => Value> = {
  True: () => true,
  False: () => false,
  DIV: () => DIV,
  emptyMap: () => MapValue.of([]),
  Int: () => new Range(-Infinity, Infinity),
  Bool: () => ExplicitSet.of([false, true]),
  Char: characters,
  Proc: () => new WholeType('Proc', (value) => value instanceof Process),
};

export class Globals {
  private readonly values = new Map<Binding, Thunk>();
  private readonly compiled = new Map<Definition, Lazy[]>();
  private readonly constructors = new Map<Binding, Constructor>();

  constructor(
    private readonly compiler: Compiler,
    definitions: readonly Definition[],
  ) {
    for (const d of definitions) {
      if (d.template) continue;
      if (d.kind === 'channel') for (const name of d.names) this.declare(name.binding!, true, d.fields);
      if (d.kind === 'datatype')
        for (const { name, fields } of d.variants) this.declare(name.binding!, false, fields);
    }
  }

  constructorOf(binding: Binding): Constructor {
    return this.constructors.get(binding)!;
  }

  channels(): Constructor[] {
    return [...this.constructors.values()].filter((head) => head.isChannel);
  }

  valueOf(binding: Binding): Thunk {
    let thunk = this.values.get(binding);
    if (!thunk)
      this.values.set(binding, (thunk = new Thunk(() => this.compute(binding), undefined, binding)));
    return thunk;
  }

  /** The unevaluated values of a definition's names. */
  compile(d: Computed): Lazy[] {
    if (!this.compiled.has(d)) this.compiled.set(d, compileDefinition(this.compiler, d, TOP)(TOP_FRAME));
    return this.compiled.get(d)!;
  }

  private declare(binding: Binding, isChannel: boolean, fields: Expression[]): void {
    let sets: readonly SetValue[] = [];
    // The thunk is there to catch a constructor whose fields need the constructor's own values.
    const evaluated = new Thunk(() => (sets = this.fieldSets(fields)).length, undefined, binding);
    this.constructors.set(binding, new Constructor(binding.name, isChannel, () => (force(evaluated), sets)));
  }

  private compute(binding: Binding): Value {
    const d = binding.definition;
    if (binding.kind === 'constructor') return this.constructorOf(binding).bare;
    if (!d) return this.builtin(binding.name);
    switch (d.kind) {
      case 'function':
      case 'value':
        return force(this.compile(d)[bindingsOf(d).indexOf(binding)]);
      case 'nametype':
        return this.typeSet(d.body);
      case 'datatype':
        return new Constructed(
          binding.name,
          d.variants.map(({ name }) => this.constructorOf(name.binding!)),
        );
      case 'subtype':
        return new Subtype(
          binding.name,
          d.variants.map(({ name, fields }) => this.narrow(name, fields)),
        );
      default:
        throw new Error('a channel is a constructor');
    }
  }

  private builtin(name: string): Value {
    if (name === 'Events') return new Constructed(name, this.channels());
    return (
      CONSTANTS[name]?.() ??
      new Builtin(
        name,
        this.compiler.variation.standIns?.get(name) ??
          DATA_FUNCTIONS[name] ??
          processFunction(name, this.compiler.observation),
      )
    );
  }

  private narrow(name: Expression & { kind: 'name' }, fields: Expression[]): SetValue {
    if (name.binding!.kind !== 'constructor')
      throw fault('type-mismatch', `${name.name} is not a constructor`, name.at);
    return alternative(
      this.constructorOf(name.binding!),
      fields.length > 0 ? () => this.fieldSets(fields) : undefined,
    );
  }

  private fieldSets(fields: Expression[]): SetValue[] {
    return fields.flatMap((field) => {
      try {
        return factorsOf(this.typeSet(field));
      } catch (error) {
        throw located(error, field.at);
      }
    });
  }

  /** In a type, dots and tuples of sets are products. */
  private typeSet(e: Expression): SetValue {
    if (e.kind === 'dot') return new ProductSet('dot', this.fieldSets(e.parts));
    if (e.kind === 'tuple')
      return new ProductSet(
        'tuple',
        e.items.map((item) => this.typeSet(item)),
      );
    return this.compiler.as(asSet, e, TOP)(TOP_FRAME);
  }
}
