import type { Symbols } from '../../csp/program/symbols.js';
import { Source } from '../../csp/syntax/source.js';

/** How a script defines its sizes and some other names, so that the page can tell when a definition is edited. */
export async function definitionsIn(
  { sizes, completions }: Symbols,
  others: readonly string[],
  texts: Readonly<Record<string, string>>,
  symbolsOf: (file: string) => Promise<Symbols | undefined>,
): Promise<Record<string, string>> {
  const definitions = new Map(sizes.map(({ name, value }) => [name, String(value)]));
  for (const name of others.filter((each) => !definitions.has(each))) {
    const file = completions.find((each) => each.name === name && !each.within)?.definition?.file;
    const heading = file && (await symbolsOf(file))?.outline.find((each) => each.name === name);
    if (!heading) continue;
    const { from, to } = heading.place;
    const lines = new Source(file, texts[file]).text.split('\n').slice(from.line - 1, to.line);
    lines.push(lines.pop()!.slice(0, to.column - 1));
    definitions.set(
      name,
      lines
        .join(' ')
        .slice(from.column - 1)
        .replace(/\s+/g, ' '),
    );
  }
  return Object.fromEntries(definitions);
}
