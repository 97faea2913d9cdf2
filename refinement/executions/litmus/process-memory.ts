/** A user's CSP process as the memory of a litmus test. Its other events are steps that it takes by itself. */
import { ScriptError, plural } from '../../../csp/base/diagnostic.js';
import { groupsOf } from '../../../csp/base/strong-components.js';
import { eventNumber } from '../../../csp/semantics/events.js';
import type { Span } from '../../../csp/syntax/source.js';
import { dot, type Data } from '../../../csp/values/dots.js';
import { show } from '../../../csp/values/value.js';
import { Halt } from '../../budget/halt.js';
import type { Lts } from '../../lts/lts.js';
import type { Access, MemoryInterface } from '../memory-interface.js';
import type { Memory } from './memories.js';
import type { LitmusTest } from './test.js';
import { upperHalf, type Width, type Word } from './words.js';

export class ProcessMemory implements Memory {
  /** Whether a fence was passed over, because the memory has none. */
  skippedFence = false;
  private readonly fences: number[];
  /** For each location that has been met, its address, and the word that each value of the memory stands for. */
  private readonly places = new Map<string, { address: number; words: Word[] }>();
  /** The locations that have had a store of 32 bits. */
  private readonly narrow = new Set<string>();
  /** For each exchange or locked instruction that was reached, whether the memory ever ran it. */
  private readonly updates = new Map<Span, boolean>();
  /** For each state that has been looked at, the states that it stays among if it has settled. */
  private readonly rests = new Map<number, number[] | undefined>();
  private readonly finals = new Map<number[], Word[][]>();

  constructor(
    private readonly lts: Lts,
    private readonly ports: MemoryInterface,
    fence: Data | undefined,
    private readonly test: LitmusTest,
  ) {
    if (test.threads.length > ports.processors.length)
      throw this.shortOf(plural(test.threads.length, 'processor'), ports.processors);
    this.fences = fence ? ports.processors.map((processor) => eventNumber(dot(fence, processor))) : [];
  }

  read(state: number, thread: number, location: string, at: Span): [Word, number][] {
    const { address, words } = this.placeOf(location, at);
    return this.accesses(state, 'read', address)
      .filter(([{ processor }]) => processor === thread)
      .map(([{ value }, next]) => [words[value] ?? this.invented(value), next]);
  }

  write(state: number, thread: number, location: string, word: Word, width: Width, at: Span): number[] {
    if (width === 32) this.narrow.add(location);
    const written = this.valueFor(word, location, at);
    return this.accesses(state, 'write', this.placeOf(location, at).address).flatMap(
      ([{ processor, value }, next]) => (processor === thread && value === written ? [next] : []),
    );
  }

  fence(state: number, thread: number): number[] {
    if (this.fences.length > 0) return this.targets(state, (event) => event === this.fences[thread]);
    this.skippedFence = true;
    return [state];
  }

  update(
    state: number,
    thread: number,
    location: string,
    change: (old: Word) => Word,
    at: Span,
  ): [Word, number][] {
    if (!this.ports.channels.has('atomic'))
      throw new ScriptError(
        'unsupported-instruction',
        'a memory of reads and writes cannot run an exchange or a locked instruction: add channel X : Processor.Address.Value.Value, where X.p.a.old.new reads old and writes new in one step, or name such a channel last in --channels',
        at,
      );
    const { address, words } = this.placeOf(location, at);
    const moves = this.accesses(state, 'atomic', address)
      .filter(([{ processor }]) => processor === thread)
      // The old values are named first, since a new one may take a value that stands for nothing yet.
      .map(([{ old, value }, next]) => ({ old: words[old!] ?? this.invented(old!), value, next }))
      .filter(({ old, value }) => value === this.valueFor(change(old), location, at));
    this.updates.set(at, moves.length > 0 || this.updates.get(at) === true);
    return moves.map(({ old, next }) => [old, next]);
  }

  /**
   * Throws if the memory never ran some update. One that waits for ever ends no run, and would make any claim about all
   * outcomes true.
   */
  requireUpdatesServed(): void {
    for (const [at, wasServed] of this.updates)
      if (!wasServed)
        throw new ScriptError(
          'unsupported-instruction',
          `the memory never offers the event of ${this.ports.channels.get('atomic')!.show()} that this instruction needs`,
          at,
        );
  }

  drift(state: number): number[] {
    return this.targets(state, (event) => !this.ports.accesses.has(event) && !this.fences.includes(event));
  }

  backlog(): number {
    return 0;
  }

  /**
   * The final values of some locations: whatever can be read from them once the memory has settled, and can always drift
   * back.
   */
  contents(state: number, locations: readonly string[]): Word[][] | undefined {
    if (locations.length === 0) return [];
    const rest = this.restOf(state);
    if (rest && !this.finals.has(rest)) {
      const readable = (location: string): Word[] => {
        const { address, words } = this.placeOf(location);
        const values = new Set(
          rest.flatMap((each) => this.accesses(each, 'read', address).map(([{ value }]) => value)),
        );
        if (values.size === 0)
          throw new Halt(
            `the memory can settle in a state where ${location} cannot be read, so its final value is unknown`,
            'method',
          );
        return Array.from(values, (value) => words[value] ?? this.invented(value));
      };
      this.finals.set(rest, locations.map(readable));
    }
    return rest && this.finals.get(rest);
  }

  private restOf(start: number): number[] | undefined {
    const fresh = new Set(this.rests.has(start) ? [] : [start]);
    for (const state of fresh)
      for (const next of this.drift(state)) if (!this.rests.has(next)) fresh.add(next);
    for (const group of groupsOf([...fresh], (state) => this.drift(state))) {
      const members = new Set(group);
      const isClosed = group.every((state) => this.drift(state).every((next) => members.has(next)));
      for (const state of group) this.rests.set(state, isClosed ? group : undefined);
    }
    return this.rests.get(start);
  }

  private placeOf(location: string, at?: Span): { address: number; words: Word[] } {
    const { places, ports } = this;
    if (!places.has(location)) {
      const free = [...ports.addresses.keys()].filter(
        (i) => ![...places.values()].some(({ address }) => address === i),
      );
      if (free.length === 0) throw this.shortOf(`another address, for ${location}`, ports.addresses, at);
      const words: Word[] = [];
      words[ports.initial] = this.test.memory.get(location) ?? 0;
      places.set(location, {
        address: free.find((i) => show(ports.addresses[i]).toLowerCase() === location) ?? free[0],
        words,
      });
    }
    return places.get(location)!;
  }

  /** The value of the memory that stands for a word at a location. */
  private valueFor(word: Word, location: string, at: Span): number {
    const { words } = this.placeOf(location, at);
    const { values } = this.ports;
    if (!words.includes(word)) {
      const free = [...values.keys()].filter((i) => words[i] === undefined);
      if (free.length === 0) throw this.shortOf(`more values for ${location}`, values, at);
      words[free.find((i) => values[i] === word) ?? free[0]] = word;
    }
    if (this.narrow.has(location) && words.some((each) => upperHalf(each) !== 0n))
      throw new ScriptError(
        'unsupported-instruction',
        `a memory of whole words cannot store 32 bits in ${location}, which also holds values of 64`,
        at,
      );
    return words.indexOf(word);
  }

  private invented(value: number): Word {
    return `unwritten ${show(this.ports.values[value])}`;
  }

  private shortOf(need: string, had: readonly unknown[], at?: Span): ScriptError {
    return new ScriptError(
      'memory-too-small',
      `the test needs ${need}, but ${this.ports.read.show()} has only ${had.length}: enlarge the memory, perhaps with --set`,
      at,
    );
  }

  private accesses(state: number, kind: Access['kind'], address: number): [Access, number][] {
    const found: [Access, number][] = [];
    this.lts.forEachEdge(state, (event, next) => {
      const access = this.ports.accesses.get(event);
      if (access?.kind === kind && access.address === address) found.push([access, next]);
    });
    return found;
  }

  private targets(state: number, isWanted: (event: number) => boolean): number[] {
    const found: number[] = [];
    this.lts.forEachEdge(state, (event, next) => isWanted(event) && found.push(next));
    return found;
  }
}
