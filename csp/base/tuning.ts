/**
 * The sizes at which one method gives way to another, and a count of each method's uses. No verdict depends on a
 * threshold. Tests lower them, so that small inputs reach every path, and read the counts to show that they did.
 */

export interface Threshold {
  value: number;
  readonly usual: number;
  /** Values at which small inputs cross it. */
  readonly lowered: readonly number[];
}

export interface CodePath {
  taken: number;
}

/** By name. The part of a name before its colon is the area that it belongs to. */
export const thresholds = new Map<string, Threshold>();
export const paths = new Map<string, CodePath>();

export function threshold(name: string, usual: number, lowered: readonly number[]): Readonly<Threshold> {
  thresholds.set(name, { value: usual, usual, lowered });
  return thresholds.get(name)!;
}

export function path(name: string): CodePath {
  paths.set(name, { taken: 0 });
  return paths.get(name)!;
}
