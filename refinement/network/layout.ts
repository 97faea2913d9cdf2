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

/** The word of each field, if they are packed widest first, and how many bits each word then has free. */
function packing(widths: readonly number[]): { word: Int32Array; free: number[] } {
  const word = new Int32Array(widths.length);
  const free = [32];
  for (const field of [...widths.keys()].sort((a, b) => widths[b] - widths[a])) {
    const roomy = widths[field] > 0 ? free.findIndex((bits) => bits >= widths[field]) : 0;
    word[field] = roomy >= 0 ? roomy : free.push(32) - 1;
    free[word[field]] -= widths[field];
  }
  return { word, free };
}

/**
 * Packs the fields in as few words as it can. Each change of layout rewrites every stored state, so the spare bits go to the
 * growing fields, the fullest first.
 */
export function planLayout(fields: readonly FieldSize[]): Layout {
  const widths = fields.map(({ count, growing }) => Math.max(32 - Math.clz32(count - 1), Number(growing)));
  const least = packing(widths);
  const words = least.free.length;
  const fullness = (field: number): number => fields[field].count / 2 ** widths[field];
  const open = [...fields.keys()].filter((field) => fields[field].growing);
  const widened: number[] = [];
  for (let spare = least.free.reduce((sum, bits) => sum + bits); spare > 0 && open.length > 0; spare--) {
    const field = open.reduce((best, next) => (fullness(next) > fullness(best) ? next : best));
    if (widths[field] >= MAX_WIDTH) open.splice(open.indexOf(field), 1);
    else {
      widths[field]++;
      widened.push(field);
    }
  }
  let { word, free } = packing(widths);
  for (; free.length > words; { word, free } = packing(widths))
    for (const field of widened.splice(-1 - (widened.length >> 3))) widths[field]--;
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
