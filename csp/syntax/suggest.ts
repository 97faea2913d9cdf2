/** The tail of a message that offers the nearest known spelling, or nothing if none is near. */
export function didYouMean(written: string, known: Iterable<string>): string {
  const best = nearest(written, known);
  return best === undefined ? '' : `; did you mean ${best}?`;
}

export function nearest(written: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.min(3, Math.floor((written.length + 1) / 3)) + 1;
  for (const candidate of known) {
    if (candidate === written || Math.abs(candidate.length - written.length) >= least || written.length > 64)
      continue;
    const edits = distance(written.toLowerCase(), candidate.toLowerCase());
    if (edits < least && (edits === 0 || !isOtherWord(written, candidate))) {
      best = candidate;
      least = edits;
    }
  }
  return best;
}

/** Near spellings that are no slip: a process and an event, or a word and its opposite. */
function isOtherWord(a: string, b: string): boolean {
  const [shorter, longer] = [a, b].map((word) => word.toLowerCase()).sort((x, y) => x.length - y.length);
  return /^[A-Z]/.test(a) !== /^[A-Z]/.test(b) || longer.replace(/^(non|un)/, '') === shorter;
}

/** Edit distance, counting a swap of neighbours as one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const change = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row.push(
        Math.min(change, rows[i - 1][j] + 1, row[j - 1] + 1, swapped ? rows[i - 2][j - 2] + 1 : Infinity),
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
