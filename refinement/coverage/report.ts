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
  /** Whether it stands in a checked assertion, or in a definition that one uses. */
  readonly used: boolean;
  readonly taken: boolean;
}

export interface Coverage {
  readonly prefixes: readonly CoveredPrefix[];
  /** Why not every run was followed. Some prefixes that are not marked as taken may then be. */
  readonly partial?: string;
}

/** The coverage of several results of one script. It is partial only if that leaves some prefix in doubt. */
export function mergeCoverage(results: readonly { readonly coverage?: Coverage }[]): Coverage {
  const all = results.flatMap(({ coverage }) => coverage ?? []);
  const keyOf = ({ file, line, column, text }: CoveredPrefix): string => `${line} ${column} ${text} ${file}`;
  const merged = new Map<string, CoveredPrefix>();
  for (const prefix of all.flatMap(({ prefixes }) => prefixes)) {
    const { used, taken } = merged.get(keyOf(prefix)) ?? prefix;
    merged.set(keyOf(prefix), { ...prefix, used: used || prefix.used, taken: taken || prefix.taken });
  }
  const files = [...new Set(Array.from(merged.values(), ({ file }) => file))];
  const prefixes = [...merged.values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
  );
  const isInDoubt = (prefix: CoveredPrefix): boolean => prefix.used && !merged.get(keyOf(prefix))!.taken;
  const partial = all.find(
    (each) => each.partial && (each.prefixes.length === 0 || each.prefixes.some(isInDoubt)),
  )?.partial;
  return { prefixes, ...(partial && { partial }) };
}
