/**
 * Keeps the process within its memory budget and its address space. Slow growth is caught by looking now and then.
 * A table that grows in one step must ask first.
 */
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { showBytes } from '../../csp/base/diagnostic.js';
import { Halt } from './halt.js';
import { MB, addressSpaceLeft } from './machine.js';

/** The least budget that can be kept: Node, the checker and a script take most of it. */
export const MEMORY_FLOOR = 150 * MB;
/** Address space that is left alone, for what Node maps without asking. */
export const ADDRESS_MARGIN = 192 * MB;
/** How far past the budget one step of the heap may go. */
const STEP_OVERDRAFT = 0.07;
/** A claim of fewer bytes than this is not worth a question to the kernel. */
const SMALL = MB / 2;

/** The memory budget of the work that this thread is doing. */
let ceiling = Infinity;
/** How many threads are likely to want the same amount at the same moment. */
let claimants = 1;
/** The bytes kept for the heap's next step. Tables tend to double together, so a claim must leave it free. */
let reserved = 0;

/** Sets this thread's memory budget, and answers the one that it replaces. */
export function limitMemory(bytes: number): number {
  const before = ceiling;
  ceiling = bytes;
  reserved = 0;
  return before;
}

export function shareMemoryAmong(threads: number): void {
  claimants = threads;
}

export function memoryHalt(bytes: number): Halt {
  const advice = bytes < MEMORY_FLOOR ? `: cspmc needs at least ${showBytes(MEMORY_FLOOR)}` : '';
  return new Halt(`the memory budget of ${showBytes(bytes)} ran out${advice}`);
}

export function addressHalt(): Halt {
  return new Halt('the address space ran out: raise the limit that ulimit -v or -d has set');
}

export function spareMemory(maxMemory = ceiling): number {
  return Math.min(maxMemory - process.memoryUsage.rss(), addressSpaceLeft() - ADDRESS_MARGIN);
}

/** The halt for a lack of memory. It blames the tighter of the memory budget and the address space. */
export function shortage(maxMemory: number): Halt {
  const isMapped = addressSpaceLeft() - ADDRESS_MARGIN < maxMemory - process.memoryUsage.rss();
  return isMapped ? addressHalt() : memoryHalt(maxMemory);
}

let collectGarbage: (() => void) | undefined;

/** Frees dropped tables at once. Left to itself, the collector would let the old and the new ones coexist. */
export function releaseMemory(): void {
  if (!collectGarbage) {
    setFlagsFromString('--expose-gc');
    collectGarbage = runInNewContext('gc') as () => void;
  }
  collectGarbage();
}

function lack(resident: number, mapped: number, maxMemory: number): Halt | undefined {
  if (process.memoryUsage.rss() + reserved + resident > maxMemory) return memoryHalt(maxMemory);
  return addressSpaceLeft() - ADDRESS_MARGIN < mapped ? addressHalt() : undefined;
}

/** Throws a `Halt` unless there is room to map some bytes, of which `resident` are written at once. */
export function claim(mapped: number, resident = mapped): void {
  if (mapped < SMALL || !lack(resident * claimants, mapped * claimants, ceiling)) return;
  releaseMemory();
  const halt = lack(resident * claimants, mapped * claimants, ceiling);
  if (halt) throw halt;
}

/** Throws a `Halt` if the memory has run out. */
export function requireRoom(): void {
  const halt = lack(0, 0, ceiling);
  if (halt) throw halt;
}

function largeObjects(): number {
  let bytes = 0;
  for (const space of getHeapSpaceStatistics())
    if (space.space_name.endsWith('large_object_space')) bytes += space.space_used_size;
  return bytes;
}

/** Watches the heap. A Map, a Set or an array doubles without asking, so it keeps room for twice the largest step so far. */
export class HeapWatch {
  private large = Infinity;
  private step = 0;
  /** Whether the heap's largest step is known not to have been garbage. */
  private isLive = true;

  constructor(private readonly maxMemory: number) {}

  /** Throws a `Halt` if the memory has run out, or would at the next step. */
  look(): void {
    let halt = this.measure();
    if (halt && !this.isLive) {
      releaseMemory();
      halt = this.measure();
      this.isLive = true;
    }
    if (halt) throw halt;
  }

  private measure(): Halt | undefined {
    const large = largeObjects();
    if (large - this.large > this.step) this.isLive = false;
    this.step = Math.min(large, Math.max(this.step, large - this.large));
    this.large = large;
    reserved = Math.max(0, 2 * this.step - STEP_OVERDRAFT * this.maxMemory);
    return lack(0, 2 * large, this.maxMemory);
  }
}
