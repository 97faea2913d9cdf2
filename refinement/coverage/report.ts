/** Which prefixes were taken, as plain data. It needs nothing from Node, so the workbench's page uses it too. */

/** One `event -> P` of the text. Its place runs from the start of the event to just past its last field. */
export interface CoveredPrefix {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** The event with its fields, on one line. */
  readonly text: string;
  /** Whether the prefix stands in a checked assertion, or in a definition that one uses. */
  readonly used: boolean;
  readonly taken: boolean;
}

export interface Coverage {
  readonly prefixes: readonly CoveredPrefix[];
  /** Why not every run was followed. Some prefixes that are not marked as taken may then be. */
  readonly partial?: string;
}

/** The coverage of one assertion, in a size that does not grow with the rest of the script. */
export interface Marks {
  /** For each of the script's own prefixes that the assertion uses, twice its index, plus one if it is taken. */
  readonly own: Int32Array;
  /** The other prefixes that the assertion uses, such as those of a bundled library. */
  readonly others: readonly CoveredPrefix[];
  readonly partial?: string;
}

/** A list that several assertions may share, and the prefixes that one of them lays over it. */
interface Layers {
  readonly shared: readonly CoveredPrefix[];
  marked(): readonly CoveredPrefix[];
}

/** The layers of each coverage whose `prefixes` nobody has asked for. */
const unlisted = new WeakMap<Coverage, Layers>();

/** The coverage that some marks stand for. Its list is made only if read: one for every assertion would be quadratic. */
export function coverageOf(shared: readonly CoveredPrefix[], { own, others, partial }: Marks): Coverage {
  const prefixOf = (mark: number): CoveredPrefix => ({
    ...shared[mark >> 1],
    used: true,
    taken: mark % 2 === 1,
  });
  let listed: readonly CoveredPrefix[];
  const coverage = {
    get prefixes() {
      if (!unlisted.delete(coverage)) return listed;
      const prefixes = shared.map((prefix) => ({ ...prefix }));
      for (const mark of own) prefixes[mark >> 1] = prefixOf(mark);
      return (listed = prefixes.concat(others));
    },
    set prefixes(prefixes) {
      unlisted.delete(coverage);
      listed = prefixes;
    },
    ...(partial && { partial }),
  };
  unlisted.set(coverage, { shared, marked: () => Array.from(own, prefixOf).concat(others) });
  return coverage;
}

function layersOf(coverage: Coverage): Layers {
  return unlisted.get(coverage) ?? { shared: [], marked: () => coverage.prefixes };
}

/** The coverage of several results of one script. It is partial only if that leaves some prefix in doubt. */
export function mergeCoverage(results: readonly { readonly coverage?: Coverage }[]): Coverage {
  const all = results.flatMap(({ coverage }) =>
    coverage ? { ...layersOf(coverage), partial: coverage.partial } : [],
  );
  const keyOf = ({ file, line, column, text }: CoveredPrefix): string => `${line} ${column} ${text} ${file}`;
  const merged = new Map<string, CoveredPrefix>();
  const merge = (prefix: CoveredPrefix): void => {
    const key = keyOf(prefix);
    const { used, taken } = merged.get(key) ?? prefix;
    merged.set(key, { ...prefix, used: used || prefix.used, taken: taken || prefix.taken });
  };
  const seen = new Set<Layers['shared']>();
  for (const { shared, marked } of all) {
    if (seen.size < seen.add(shared).size) shared.forEach(merge);
    marked().forEach(merge);
  }
  const files = [...new Set(Array.from(merged.values(), ({ file }) => file))];
  const prefixes = [...merged.values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
  );
  const isInDoubt = (prefix: CoveredPrefix): boolean => prefix.used && !merged.get(keyOf(prefix))!.taken;
  const partial = all.find(
    ({ shared, marked, partial }) =>
      partial && (shared.length + marked().length === 0 || marked().some(isInDoubt)),
  )?.partial;
  return { prefixes, ...(partial && { partial }) };
}
