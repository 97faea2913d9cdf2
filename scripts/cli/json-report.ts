/** The JSON of one file's check. Long counterexamples are written as they come, or they would use up later budgets. */
import type { Result } from '../../refinement/checks/result.js';
import { bugAdvice } from './diagnostics.js';
import { write } from './output.js';
import { printJson, type Report } from './report.js';
import { complain } from './terminal.js';

const MOST_HELD_STEPS = 2000;
const ITEMS_AT_A_TIME = 250;

const stringify = (value: unknown): string =>
  JSON.stringify(value, (key, field: unknown) => (key === 'excerpt' ? undefined : field));

/** The text of a value, in pieces that are short however long its lists are. */
function* piecesOf(value: unknown): Generator<string> {
  if (Array.isArray(value)) {
    yield '[';
    for (let at = 0; at < value.length; at += ITEMS_AT_A_TIME)
      yield (at > 0 ? ',' : '') + stringify(value.slice(at, at + ITEMS_AT_A_TIME)).slice(1, -1);
    yield ']';
  } else if (typeof value === 'object' && value !== null) {
    let lead = '';
    yield '{';
    for (const [key, field] of Object.entries(value)) {
      if (field === undefined || key === 'excerpt') continue;
      yield `${lead}${stringify(key)}:`;
      yield* piecesOf(field);
      lead = ',';
    }
    yield '}';
  } else yield stringify(value);
}

export class JsonReport {
  private readonly held: Result[] = [];
  private steps = 0;
  private isStarted = false;

  constructor(private readonly file: string) {}

  add(result: Result): void {
    this.held.push(result);
    const { steps = [], trace = [] } = result.counterexample ?? {};
    this.steps += Math.max(steps.length, trace.length);
    // On a terminal, progress would write over a line that is unfinished.
    if (this.steps <= MOST_HELD_STEPS || process.stdout.isTTY) return;
    for (const each of this.held.splice(0)) {
      write(this.isStarted ? ',' : `{"version":1,"file":${stringify(this.file)},"results":[`);
      this.isStarted = true;
      for (const piece of piecesOf(each)) write(piece);
    }
  }

  end(rest: Report & Required<Pick<Report, 'errors' | 'warnings'>>): void {
    if (!this.isStarted) return printJson(this.file, { ...rest, results: this.held });
    write(`],${stringify(rest).slice(1)}\n`);
    if (rest.errors.some(({ code }) => code === 'internal-error')) complain(bugAdvice());
  }
}
