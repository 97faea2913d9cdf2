/**
 * Guarded commands over arrays of small numbers, written out for SPIN and for Rumur. One command is one event of
 * the CSP model, so all three tools store the same states.
 */
export interface GuardedCommand {
  /** Expressions are in the syntax that C, Promela and (but for `==`, `&&` and `||`) Murphi share. */
  readonly guard: string;
  /** Assignments of the form `x[i] = e`, run in order. */
  readonly effects: readonly string[];
}

export interface GuardedProgram {
  /** Each array's length, and its greatest value. All start at 0. */
  readonly arrays: Readonly<Record<string, readonly [length: number, most: number]>>;
  readonly commands: readonly GuardedCommand[];
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

export function command(guard: string, ...effects: string[]): GuardedCommand {
  return { guard, effects };
}

export function promela({ arrays, commands }: GuardedProgram): string {
  return [
    ...Object.entries(arrays).map(([name, [length]]) => `byte ${name}[${length}];`),
    'active proctype system() {',
    '  do',
    ...commands.map(({ guard, effects }) => `  :: d_step { ${guard} -> ${effects.join('; ') || 'skip'} }`),
    '  od',
    '}\n',
  ].join('\n');
}

export function murphi({ arrays, commands }: GuardedProgram): string {
  const convert = (text: string): string =>
    text.replace(' = ', ' := ').replaceAll('==', '=').replaceAll('&&', '&').replaceAll('||', '|');
  return [
    ...Object.entries(arrays).map(
      ([name, [length, most]]) => `var ${name}: array [0..${length - 1}] of 0..${most};`,
    ),
    `startstate begin ${Object.keys(arrays)
      .map((name) => `clear ${name};`)
      .join(' ')} end;`,
    ...commands.map(
      ({ guard, effects }) =>
        `rule ${convert(guard)} ==> begin ${effects.map((effect) => `${convert(effect)};`).join(' ')} end;`,
    ),
  ].join('\n');
}
