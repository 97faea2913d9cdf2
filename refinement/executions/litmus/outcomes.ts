/** Runs a litmus test on a memory in every possible way, and judges its condition. */
import { ScriptError, diagnose, plural, type Diagnostic } from '../../../csp/base/diagnostic.js';
import type { Ledger } from '../../scheduler/ledger.js';
import { Halt } from '../../budget/halt.js';
import type { Memory } from './memories.js';
import type { Local } from './moves.js';
import type { Runaway } from './runaway.js';
import { LitmusSearch } from './search.js';
import { keyOf, type Cell, type LitmusTest } from './test.js';
import { fits, readingOf, type Reading, type Word } from './words.js';

interface LitmusOutcome {
  /**
   * The final value of each cell. An address is the name of its location. A number that a double cannot hold is a string of
   * digits.
   */
  readonly values: Record<string, number | string>;
  readonly satisfies: boolean;
}

export interface LitmusResult {
  readonly model: string;
  /** The truth of the final condition with its quantifier. Null if the search stopped before it could tell. */
  readonly holds: boolean | null;
  readonly reason?: string;
  /** Each outcome found, and whether it meets the condition inside the quantifier. */
  readonly outcomes?: LitmusOutcome[];
  /** Whether the search stopped early, so that there may be more outcomes. */
  readonly incomplete?: true;
  readonly notes?: string[];
  readonly warnings?: Diagnostic[];
}

/** The work after which the search first looks for a runaway loop, and after which it gives up on one. */
const FIRST_LOOK = 20_000;
const PATIENCE = 160_000;
const MANY_OUTCOMES = 1000;

function printed({ value }: Reading): number | string {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

class Outcomes {
  /** Whether an outcome settles the condition, whatever others there are. */
  hasWitness = false;
  /** Warnings about cells whose types hide part of their values. */
  readonly warnings = new Map<string, Diagnostic>();
  private readonly found = new Map<string, LitmusOutcome>();
  private readonly locations: string[];

  constructor(
    private readonly test: LitmusTest,
    private readonly memory: Memory,
  ) {
    const cells = [...test.shown, ...test.filter.cells];
    this.locations = [...new Set(cells.flatMap(({ thread, name }) => (thread === undefined ? [name] : [])))];
  }

  get size(): number {
    return this.found.size;
  }

  get sorted(): LitmusOutcome[] {
    if (this.size < 2) return [...this.found.values()];
    return [...this.found.keys()]
      .sort(new Intl.Collator('en', { numeric: true }).compare)
      .map((key) => this.found.get(key)!);
  }

  readonly add = (finished: Local[], memoryState: number): void => {
    const { test, locations } = this;
    const contents = this.memory.contents(memoryState, locations);
    if (!contents) return;
    let choices: Word[][] = [[]];
    for (const words of contents) choices = choices.flatMap((head) => words.map((word) => [...head, word]));
    for (const words of choices) {
      const read = (cell: Cell): Reading =>
        this.reading(
          cell,
          cell.thread === undefined
            ? words[locations.indexOf(cell.name)]
            : (finished[cell.thread][1][cell.name] ?? 0),
        );
      if (!test.filter.holds(read)) continue;
      const values = Object.fromEntries(test.shown.map((cell) => [cell.text, printed(read(cell))]));
      const satisfies = test.condition(read);
      // -1 in 32 bits and in 64 look alike, though a condition can tell them apart.
      this.found.set(JSON.stringify([values, satisfies]), { values, satisfies });
      if (satisfies !== (test.quantifier === 'forall')) this.hasWitness = true;
    }
  };

  private reading(cell: Cell, word: Word): Reading {
    const type = this.test.types.get(keyOf(cell));
    if (cell.isLowHalf && (type?.bits ?? 64) > 32)
      return readingOf(word, { bits: 32, isSigned: type?.isSigned ?? true });
    const whole = readingOf(word, undefined).value;
    if (type && !fits(whole, type.bits) && !this.warnings.has(cell.text)) {
      const message = `${cell.text} can end as ${whole}, of which its type keeps only ${type.bits} bits`;
      this.warnings.set(cell.text, diagnose(new ScriptError('cut-value', message, cell.at)));
    }
    return readingOf(word, type);
  }
}

/** Searches to the end, or else says why it stopped. */
function explore(search: LitmusSearch, outcomes: Outcomes, ledger: Ledger): string | undefined {
  let runaway: Runaway | undefined;
  let nextLook = FIRST_LOOK;
  // A user who sets a number of states wants that many tried.
  const patience = ledger.budget.maxStates < Infinity ? Infinity : PATIENCE;
  try {
    for (let count = 1; search.step(); count++) {
      ledger.budget.requireStates(search.size);
      if (count % 256 === 0) ledger.look();
      if (!runaway && search.work >= nextLook) {
        nextLook *= 2;
        runaway = search.runaway();
      }
      if (!runaway) continue;
      // A long count may yet come to its end, but hardly one that yields outcomes as it goes.
      const isHopeless = runaway.isBuffer || outcomes.size > MANY_OUTCOMES;
      if (outcomes.hasWitness || (isHopeless && search.work >= patience))
        return `${runaway.description}, so the search stopped after ${plural(search.size, 'state')}`;
    }
    return undefined;
  } catch (error) {
    const { reason } = Halt.from(error);
    ledger.cutOff = true;
    return runaway ? `${runaway.description}, and ${reason}` : reason;
  }
}

export function runLitmus(test: LitmusTest, memory: Memory, ledger: Ledger): Omit<LitmusResult, 'model'> {
  const found = new Outcomes(test, memory);
  const reason = explore(new LitmusSearch(test.threads, memory, found.add), found, ledger);
  const outcomes = found.sorted;
  const warnings = [...test.warnings, ...found.warnings.values()];
  const result = {
    holds: found.hasWitness === (test.quantifier === 'exists'),
    outcomes,
    ...(warnings.length > 0 && { warnings }),
  };
  if (reason === undefined)
    return outcomes.length > 0
      ? result
      : { ...result, notes: ['No run finishes with an outcome, so the condition says nothing.'] };
  return found.hasWitness
    ? { ...result, incomplete: true, notes: [`The list of outcomes may be incomplete: ${reason}.`] }
    : { ...result, incomplete: true, holds: null, reason };
}
