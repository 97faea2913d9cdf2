/** Where Commander's own reading of a command line would lose or mistake something. */
import { InvalidArgumentError, type Command } from 'commander';
import { complainOf } from './diagnostics.js';

export const repeatable = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** A list with commas, to which a repeat adds. */
export const commaList = (text: string, earlier?: string): string =>
  earlier === undefined ? text : `${earlier},${text}`;

/** Labels with commas between them. A comma inside brackets or quotes is part of its label, as in `send(1, 2)`. */
export function labelList(text: string, earlier: string[] = []): string[] {
  const pieces = [''];
  let depth = 0;
  for (const token of text.match(/"[^"]*"|[^]/g) ?? []) {
    depth += Number('([{'.includes(token)) - Number(')]}'.includes(token));
    if (token === ',' && depth <= 0) pieces.push('');
    else pieces[pieces.length - 1] += token;
  }
  const labels = pieces.map((piece) => piece.trim().replace(/^"(.*)"$/s, '$1'));
  if (labels.includes(''))
    throw new InvalidArgumentError('It must be labels with commas between, as in tau,i.');
  return [...new Set([...earlier, ...labels])];
}

export function warnOfOverride(option: string, earlier: string, later: string): void {
  const message = `${option} ${later} takes the place of the earlier ${option} ${earlier}`;
  if (earlier !== later) complainOf([{ code: 'repeated-option', message }], 'warning');
}

/** Of an option that holds one value, Commander silently keeps the last. That is refused if it is the question itself. */
export function watchRepeats(command: Command): void {
  for (const option of command.options) {
    // The help says which options add up.
    if (!option.required || option.variadic || option.description.includes('(repeatable')) continue;
    let earlier: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      if (option.mandatory && (earlier ?? value) !== value)
        command.error(`error: ${option.long} takes one value, but is given ${earlier} and ${value}`);
      warnOfOverride(option.long!, earlier ?? value, value);
      earlier = value;
    });
  }
}

/** Moves a command's operands behind `--`, so that an expression such as `-7/2` is not taken for an option. */
export function operandsLast(command: Command, args: readonly string[]): string[] {
  const options: string[] = [];
  const operands: string[] = [];
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (arg === '--') return [...options, '--', ...operands, ...args.slice(i + 1)];
    const isOption = operands.length === 0 ? /^-./.test(arg) : /^(--|-[hV]$)/.test(arg);
    (isOption ? options : operands).push(arg);
    if (!command.options.some(({ long, required }) => required && long === arg)) continue;
    if (++i === args.length) return options;
    options.push(args[i]);
  }
  return [...options, '--', ...operands];
}
