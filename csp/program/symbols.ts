/** What editors need to know about the names in one file: where each is defined, its type, and an outline. */
import { BUILTIN_TYPES } from '../names/builtins.js';
import type { Program } from './program.js';
import type { Size } from '../syntax/settings.js';
import { type Place, placeOf, textOf, type Span } from '../syntax/source.js';
import { KEYWORDS } from '../syntax/tokens.js';
import type { Binding, Declaration, Name } from '../syntax/tree.js';
import { namesIn } from '../syntax/walk.js';

export type SymbolKind =
  'process' | 'function' | 'value' | 'channel' | 'constructor' | 'type' | 'module' | 'assertion' | 'keyword';

export interface Meaning {
  readonly name: string;
  readonly kind: SymbolKind;
  /** Known only while the script has no syntax errors and no unknown names. */
  readonly type?: string;
  readonly definition?: Place;
  /** For a local name, the declaration that it is in. */
  readonly within?: Place;
}

export interface Heading {
  readonly name: string;
  readonly kind: SymbolKind;
  /** The whole declaration, and the name within it. */
  readonly place: Place;
  readonly selection: Place;
  readonly children: Heading[];
}

export interface Symbols {
  readonly mentions: { readonly place: Place; readonly meaning: Meaning }[];
  readonly completions: Meaning[];
  readonly outline: Heading[];
  /** Those of the whole script. */
  readonly sizes: Size[];
}

/** All of a declaration: every clause of a function, and a module down to its end. */
function extentOf(d: Declaration): Span {
  const { source, start, end } = d.at;
  if (d.kind === 'function') return source.span(start, d.clauses.at(-1)!.at.end);
  return d.kind === 'module' ? source.span(start, d.end ?? source.text.length) : source.span(start, end);
}

export function symbolsOf(program: Program, file: string): Symbols {
  const { block, globals } = program.names();
  const meanings = new Map<Binding, Meaning>();
  const meaningOf = (binding: Binding, within?: Span): Meaning => {
    if (!meanings.has(binding)) {
      const type = BUILTIN_TYPES.get(binding) ?? program.types.show(binding);
      const [definition, scope] = [binding.at, within].map((at) => at && placeOf(at));
      meanings.set(binding, {
        name: binding.name,
        kind: kindOf(binding, type),
        type,
        definition,
        within: scope,
      });
    }
    return meanings.get(binding)!;
  };
  const completions = globals.map(([name, binding]): Meaning => ({ ...meaningOf(binding), name }));

  const mentions: Symbols['mentions'] = [];
  const declarations = [...[...block.definitions, ...block.signatures].map(([d]) => d), ...block.statements];
  for (const declaration of declarations) {
    const { source, start, end } = extentOf(declaration);
    if (source.name !== file) continue;
    for (const { at, binding } of namesIn(declaration)) {
      if (!binding || at.source !== source) continue;
      const isLocal =
        !meanings.has(binding) &&
        binding.at?.source === source &&
        binding.at.start >= start &&
        binding.at.end <= end;
      mentions.push({
        place: placeOf(at),
        meaning: meaningOf(binding, isLocal ? extentOf(declaration) : undefined),
      });
      if (isLocal) completions.push(meaningOf(binding));
    }
  }

  const outline = (list: readonly Declaration[]): Heading[] =>
    list.flatMap((d): Heading[] => {
      if (d.kind === 'timed') return outline(d.body);
      if (d.at.source.name !== file) return [];
      const heading = (name: string, at: Span, kind: SymbolKind, children: Heading[] = []): Heading => ({
        name,
        kind,
        place: placeOf(kind === 'constructor' ? at : extentOf(d)),
        selection: placeOf(at),
        children,
      });
      const named = ({ name, at, binding }: Name): Heading =>
        heading(name, at, binding ? meaningOf(binding).kind : 'value');
      switch (d.kind) {
        case 'assert':
          return [heading(d.text, d.at, 'assertion')];
        case 'module':
          return [heading(d.name.name, d.name.at, 'module', outline([...d.hidden, ...d.exported]))];
        case 'instance':
          return [heading(d.name.name, d.name.at, 'module')];
        case 'channel':
          return d.names.map(({ name, at }) => heading(name, at, 'channel'));
        case 'datatype':
        case 'subtype':
          return [
            heading(
              d.name.name,
              d.name.at,
              'type',
              d.variants.map(({ name }) => heading(name.name, name.at, 'constructor')),
            ),
          ];
        case 'function':
        case 'nametype':
          return [named(d.name)];
        case 'value':
          return [
            d.pattern.kind === 'name'
              ? named(d.pattern)
              : heading(textOf(d.pattern.at), d.pattern.at, 'value'),
          ];
        default:
          return [];
      }
    });

  return {
    mentions,
    completions: completions.concat(KEYWORDS.map((name) => ({ name, kind: 'keyword' }))),
    outline: outline(program.declarations),
    sizes: program.sizes,
  };
}

function kindOf({ kind, definition }: Binding, type = ''): SymbolKind {
  if (kind === 'constructor') return definition?.kind === 'channel' ? 'channel' : 'constructor';
  if (definition?.kind.endsWith('type')) return 'type';
  if (type.endsWith('Proc')) return 'process';
  return definition?.kind === 'function' || type.includes('->') ? 'function' : 'value';
}
