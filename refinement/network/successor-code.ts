/** Writes the successor function of one network as JavaScript. Only numbers go into the text. */
import { LRUCache } from 'lru-cache';
import { path, threshold } from '../../csp/base/tuning.js';
import type { Layout } from './layout.js';

/** Adds the successors of a state, and answers their new count, or -1 if the state needs the general stepper. */
export type SuccessorCode = (
  states: Int32Array,
  at: number,
  targets: Int32Array,
  events: Int32Array,
  count: number,
  table: Int32Array,
  moves: Int32Array,
) => number;

/** The first cells of a record: whether it can be used, and where its solo moves start and end. */
export const READY = 0;
export const FIRST_MOVE = 1;
export const LAST_MOVE = 2;
export const HEADER = 3;

/** Synchronisations between the same fields. */
export interface SyncGroup {
  readonly fields: readonly number[];
  /** For each field, where in its records the group's mask is. The change for each synchronisation follows that. */
  readonly offsets: readonly number[];
  /** Where in the table the events are. */
  readonly events: number;
  /**
   * If some moves are not one plain change: the cell that is to get the mask of the synchronisations which need the
   * interpreter. The cell before each mask in a record then marks those moves. Otherwise 0.
   */
  readonly deferred: number;
}

export interface CodeOutline {
  /** The size of the records of each field that matters. Cell f of the table says where those of field f start. */
  readonly strides: ReadonlyMap<number, number>;
  readonly soloists: ReadonlySet<number>;
  readonly groups: readonly SyncGroup[];
}

/** The text that adds one field's own moves, or one group's synchronisations. */
interface Loop {
  readonly fields: readonly number[];
  readonly text: string;
}

const PARAMETERS = 'states, at, targets, events, count, table, moves';
/** The time that V8 takes to optimise a function grows faster than its length, so long code is split. */
const PART_SIZE = threshold('search: size of a part of the successor code', 150, [0, 12]);
const SPLIT = path('tables: successor code in several parts');
/** How often new code is run ahead of use. V8 records types only once a function has run a few times. */
const REHEARSALS = 20;
const known = new LRUCache<string, SuccessorCode>({ max: 32 });

export function successorCode(outline: CodeOutline, { words, word, shift, mask }: Layout): SuccessorCode {
  const { strides, soloists, groups } = outline;
  const eachWord = (write: (w: number) => string): string =>
    Array.from({ length: words }, (_, w) => write(w)).join(' ');
  const emit = (event: string, changes: [field: number, change: string][]): string => {
    const changed = (w: number): string =>
      [`s${w}`, ...changes.flatMap(([field, change]) => (word[field] === w ? [change] : []))].join(' ^ ');
    return `${eachWord((w) => `targets[(count * ${words} + ${w}) | 0] = ${changed(w)};`)} events[count] = ${event}; count = (count + 1) | 0;`;
  };
  const loops: Loop[] = [
    ...Array.from(soloists, (f) => ({
      fields: [f],
      text: `for (let i = table[r${f} + ${FIRST_MOVE}], end = table[r${f} + ${LAST_MOVE}]; i < end; i = (i + 2) | 0) { ${emit('moves[i]', [[f, 'moves[(i + 1) | 0]']])} }`,
    })),
    ...groups.map(({ fields, offsets, events, deferred }) => {
      const masks = (step: number): string[] =>
        fields.map((f, i) => `table[(r${f} + ${offsets[i] + step}) | 0]`);
      const enabled = masks(0).join(' & ');
      const start =
        deferred === 0
          ? `m = ${enabled};`
          : `m = ${enabled}; m ^= table[${deferred}] = m === 0 ? 0 : m & (${masks(-1).join(' | ')});`;
      const changes = fields.map((f, i): [number, string] => [
        f,
        `table[(r${f} + ${offsets[i] + 1} + k) | 0]`,
      ]);
      const text = `{ let ${start} while (m !== 0) { const k = 31 - Math.clz32(m); m ^= 1 << k; ${emit(`table[${events} + k]`, changes)} } }`;
      return { fields, text };
    }),
  ];
  const functionOf = (fields: Iterable<number>, body: string[]): string =>
    [
      `(${PARAMETERS}) {`,
      eachWord((w) => `const s${w} = states[at + ${w}];`),
      ...Array.from(
        new Set(fields),
        (f) =>
          `const r${f} = (table[${f}] + Math.imul((s${word[f]} >> ${shift[f]}) & ${mask[f]}, ${strides.get(f)})) | 0;`,
      ),
      ...body,
      'return count; }',
    ].join('\n');
  const [first, ...others] = partsOf(loops, words);
  if (others.length > 0) SPLIT.taken++;
  const source = [
    ...others.map(
      (part, i) =>
        `function part${i}${functionOf(
          part.flatMap(({ fields }) => fields),
          part.map(({ text }) => text),
        )}`,
    ),
    `return function ${functionOf(strides.keys(), [
      `if ((${[1, ...Array.from(strides.keys(), (f) => `table[r${f} + ${READY}]`)].join(' & ')}) === 0) return -1;`,
      ...first.map(({ text }) => text),
      ...others.map((_, i) => `count = part${i}(${PARAMETERS});`),
    ])}`,
  ].join('\n');
  if (!known.has(source)) {
    const code = (new Function(source) as () => SuccessorCode)();
    rehearse(code, outline, word.length, words);
    known.set(source, code);
  }
  return known.get(source)!;
}

function partsOf(loops: readonly Loop[], words: number): Loop[][] {
  const parts: Loop[][] = [[]];
  let size = 0;
  for (const loop of loops) {
    if (size > PART_SIZE.value) {
      parts.push([]);
      size = 0;
    }
    parts.at(-1)!.push(loop);
    size += 3 * loop.fields.length + words;
  }
  return parts;
}

/** Runs every loop on a made-up table. Otherwise V8 would discard its optimised code each time that a new one ran. */
function rehearse(
  code: SuccessorCode,
  { strides, soloists, groups }: CodeOutline,
  fields: number,
  words: number,
): void {
  // The records lie beyond every cell that the code writes.
  const record = Math.max(fields, ...groups.map(({ events, deferred }) => Math.max(events, deferred) + 2));
  const table = new Int32Array(record + Math.max(HEADER, ...strides.values()))
    .fill(1)
    .fill(record, 0, fields);
  table[record + FIRST_MOVE] = 0;
  table[record + LAST_MOVE] = 2;
  for (const { offsets, deferred } of groups)
    if (deferred !== 0) for (const offset of offsets) table[record + offset - 1] = 0;
  const most = soloists.size + groups.length;
  const [state, targets, events, moves] = [words, most * words, most, 2].map(
    (length) => new Int32Array(length),
  );
  for (let i = 0; i < REHEARSALS; i++) code(state, 0, targets, events, 0, table, moves);
}
