import type { ScriptError } from '../base/diagnostic.js';
import type { Assertion } from '../syntax/tree.js';

/** The warnings that evaluation raises. Each place gets one, which belongs to the first assertion to end after it. */
export class LateWarnings {
  private readonly byPlace = new Map<string, { warning: ScriptError; owner?: Assertion }>();

  readonly add = (warning: ScriptError): void => {
    const place = `${warning.at?.source.name} ${warning.at?.start}`;
    if (!this.byPlace.has(place)) this.byPlace.set(place, { warning });
  };

  /** For an assertion that has just been checked. Values are remembered, so a second check would raise none itself. */
  of(assertion: Assertion): ScriptError[] {
    const all = [...this.byPlace.values()];
    for (const entry of all) entry.owner ??= assertion;
    return all.filter(({ owner }) => owner === assertion).map(({ warning }) => warning);
  }
}
