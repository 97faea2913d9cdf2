import { charge } from '../base/interrupts.js';
import { intern } from './intern.js';
import { order, search, sortingCost } from './order.js';
import { Composite, expect, force, type Lazy, newTag, show, type Value } from './value.js';

const MAP = newTag();

/** A finite map, strict in its keys, which it keeps in order. */
export class MapValue extends Composite {
  override id = 0;
  override twin: Composite | undefined = undefined;
  override key: readonly Value[] | undefined = undefined;
  override holder: Composite | undefined = undefined;
  readonly tag = MAP;

  constructor(
    private readonly keys: readonly Value[],
    private readonly values: Lazy[],
  ) {
    super();
    charge(keys.length >> 3);
  }

  /** A later entry replaces an earlier one with its key. */
  static of(entries: readonly (readonly [Lazy, Lazy])[]): MapValue {
    charge(sortingCost(entries.length));
    const latest = new Map(entries.map(([key, value]) => [intern(key), value]));
    const keys = [...latest.keys()].sort(order);
    return new MapValue(
      keys,
      keys.map((key) => latest.get(key)!),
    );
  }

  get(key: Lazy): Lazy | undefined {
    const index = search(this.keys, intern(key));
    return index < 0 ? undefined : this.values[index];
  }

  with(key: Lazy, value: Lazy): MapValue {
    const index = search(this.keys, intern(key));
    if (index >= 0) {
      const values = this.values.slice();
      values[index] = value;
      return new MapValue(this.keys, values);
    }
    return new MapValue(this.keys.toSpliced(~index, 0, intern(key)), this.values.toSpliced(~index, 0, value));
  }

  without(key: Lazy): MapValue {
    const index = search(this.keys, intern(key));
    return index < 0 ? this : new MapValue(this.keys.toSpliced(index, 1), this.values.toSpliced(index, 1));
  }

  entries(): [Value, Lazy][] {
    charge(this.keys.length);
    return this.keys.map((key, i) => [key, this.values[i]]);
  }

  identity(): Value[] {
    const { keys, values } = this;
    const parts = new Array<Value>(2 * keys.length);
    for (let i = 0; i < keys.length; i++) {
      parts[2 * i] = keys[i];
      parts[2 * i + 1] = values[i] = intern(values[i]);
    }
    return parts;
  }

  show(): string {
    const entries = this.entries().map(([key, value]) => `${show(key)} => ${show(value)}`);
    return entries.length === 0 ? '(| |)' : `(| ${entries.join(', ')} |)`;
  }
}

export function asMap(lazy: Lazy): MapValue {
  if (lazy instanceof MapValue) return lazy;
  const value = force(lazy);
  return value instanceof MapValue ? value : expect(value, MapValue, 'a map');
}
