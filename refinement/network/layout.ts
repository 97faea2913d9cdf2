/** How a state, a vector of small numbers, is packed into 32-bit words. No field straddles two words. */
export interface Layout {
  readonly words: number;
  /** For each field, the word that holds it. `shift` and `mask` give its bits there. */
  readonly word: Int32Array;
  readonly shift: Int32Array;
  readonly mask: Int32Array;
}

export interface FieldSize {
  /** How many values the field has so far. */
  readonly count: number;
  /** Whether the field may yet get more values. */
  readonly growing: boolean;
}

const MAX_WIDTH = 30;

export function fits(layout: Layout, fields: readonly FieldSize[]): boolean {
  return fields.length === layout.mask.length && fields.every(({ count }, i) => count - 1 <= layout.mask[i]);
}

/** Packs the fields widest first, then shares out the spare bits, because each change of layout rewrites every stored state. */
export function planLayout(fields: readonly FieldSize[]): Layout {
  const widths = fields.map(({ count, growing }) => Math.max(32 - Math.clz32(count - 1), Number(growing)));
  const word = new Int32Array(fields.length);
  const free = [32];
  for (const field of [...widths.keys()].sort((a, b) => widths[b] - widths[a])) {
    let roomiest = 0;
    if (widths[field] > 0) roomiest = free.findIndex((bits) => bits >= widths[field]);
    word[field] = roomiest >= 0 ? roomiest : free.push(32) - 1;
    free[word[field]] -= widths[field];
  }
  for (let shared = true; shared;) {
    shared = false;
    fields.forEach(({ growing }, field) => {
      if (!growing || free[word[field]] === 0 || widths[field] >= MAX_WIDTH) return;
      widths[field]++;
      free[word[field]]--;
      shared = true;
    });
  }
  const used = free.map(() => 0);
  const shift = Int32Array.from(widths, (width, field) => ((used[word[field]] += width) - width) & 31);
  return { words: free.length, word, shift, mask: Int32Array.from(widths, (width) => 2 ** width - 1) };
}

export function fieldValue(layout: Layout, states: Int32Array, at: number, field: number): number {
  return (states[at + layout.word[field]] >>> layout.shift[field]) & layout.mask[field];
}

export function unpack(layout: Layout, states: Int32Array, at = 0): number[] {
  return Array.from(layout.mask, (_, field) => fieldValue(layout, states, at, field));
}

/** Rewrites some states in another layout. Fields that the old layout lacks become zero. */
export function repack(from: Layout, to: Layout, states: Int32Array): Int32Array {
  const count = states.length / from.words;
  const result = new Int32Array(count * to.words);
  const fromWords = from.words;
  const toWords = to.words;
  for (let field = 0; field < from.mask.length; field++) {
    const mask = from.mask[field];
    const fromShift = from.shift[field];
    const toShift = to.shift[field];
    if (mask === 0) continue;
    let written = to.word[field];
    for (let read = from.word[field]; read < states.length; read += fromWords, written += toWords) {
      result[written] |= ((states[read] >>> fromShift) & mask) << toShift;
    }
  }
  return result;
}
