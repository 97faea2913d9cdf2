/** Values in place of the script's definitions, as `--set` gives them. Each lasts until its definition is edited. */
import type { Analysis, Draft } from '../routes.js';
import { type Child, html } from './dom.js';
import { Remembered } from './tab-storage.js';

interface Override {
  readonly value: string;
  /** The definition that it replaces, once that is known. */
  definition?: string;
}

export class Overrides {
  private readonly byName: Map<string, Override>;
  private readonly copy: Remembered<[string, Override][]>;

  constructor(script: string, given: Draft['set']) {
    // They are remembered by the address too, so that the next run's `--set` wins.
    this.copy = new Remembered(`overrides ${location.pathname}`, script);
    this.byName = new Map(this.copy.get() ?? Object.entries(given).map(([name, value]) => [name, { value }]));
  }

  get values(): Draft['set'] {
    return Object.fromEntries([...this.byName].map(([name, { value }]) => [name, value]));
  }

  get(name: string): string | undefined {
    return this.byName.get(name)?.value;
  }

  /** With no value, the script's definition holds again. */
  set(name: string, value: string | undefined, definition: string | undefined): void {
    if (value === undefined) this.byName.delete(name);
    else this.byName.set(name, { value, definition });
    this.copy.set([...this.byName]);
  }

  /** Drops those whose definitions have been edited or removed. Answers whether there were any. */
  review({ definitions, errors }: Analysis): boolean {
    const { size } = this.byName;
    // Any other error may only be hiding the definition while the user types.
    const isRemovalSure = errors.some(({ code }) => code === 'unknown-setting');
    for (const [name, override] of this.byName) {
      const definition = Object.hasOwn(definitions, name) ? definitions[name] : undefined;
      override.definition ??= definition;
      if (definition !== override.definition && (definition !== undefined || isRemovalSure))
        this.byName.delete(name);
    }
    this.copy.set([...this.byName]);
    return this.byName.size < size;
  }
}

/** Names the overrides with which a result was found. */
export function overridesOf({ set, size }: Draft): Child {
  const pairs = Object.entries({ ...set, ...size }).map(([name, value]) => `${name} = ${value}`);
  const title = 'This is not about the script as it is written';
  const noun = pairs.length > 1 ? 'overrides' : 'override';
  return (
    pairs.length > 0 && html('span', { class: 'overrides', title }, `With the ${noun} ${pairs.join(', ')}`)
  );
}
