/** Says symbols and completions in the terms that a client has opted in to. */
import type * as Lsp from 'vscode-languageserver/node';
import type { Heading, SymbolKind } from '../../csp/program/symbols.js';
import type { Place } from '../../csp/syntax/source.js';

type Kinds<Names> = Record<SymbolKind, readonly (keyof Names)[]>;

/** Each kind's names in the protocol, the best first. The last is one that every client knows. */
const SYMBOL_KINDS: Kinds<typeof Lsp.SymbolKind> = {
  process: ['Class'],
  function: ['Function'],
  value: ['Constant'],
  channel: ['Event', 'Field'],
  constructor: ['EnumMember', 'Constructor'] as const,
  type: ['Enum'],
  module: ['Module'],
  assertion: ['Boolean'],
  keyword: ['Key', 'String'],
};
const COMPLETION_KINDS: Kinds<typeof Lsp.CompletionItemKind> = {
  process: ['Class'],
  function: ['Function'],
  value: ['Variable'],
  channel: ['Event', 'Field'],
  constructor: ['EnumMember', 'Constructor'] as const,
  type: ['Enum'],
  module: ['Module'],
  assertion: ['Text'],
  keyword: ['Keyword'],
};

export function rangeOf({ from, to }: Omit<Place, 'file'>): Lsp.Range {
  const [start, end] = [from, to].map(({ line, column }) => ({ line: line - 1, character: column - 1 }));
  return { start, end };
}

function choose<Kind>(kinds: Kind[], known: readonly Kind[] = []): Kind {
  return kinds.find((kind) => known.includes(kind)) ?? kinds.at(-1)!;
}

export class Capabilities {
  constructor(
    private readonly lsp: typeof Lsp,
    private readonly client: Lsp.TextDocumentClientCapabilities | undefined,
  ) {}

  completionKind(kind: SymbolKind): Lsp.CompletionItemKind {
    const kinds = COMPLETION_KINDS[kind].map((name) => this.lsp.CompletionItemKind[name]);
    return choose(kinds, this.client?.completion?.completionItemKind?.valueSet);
  }

  outline(headings: Heading[], uri: string): Lsp.DocumentSymbol[] | Lsp.SymbolInformation[] {
    const nested = ({ name, kind, place, selection, children }: Heading): Lsp.DocumentSymbol => ({
      name,
      kind: this.symbolKind(kind),
      range: rangeOf(place),
      selectionRange: rangeOf(selection),
      children: children.map(nested),
    });
    const flat = (
      { name, kind, place, children }: Heading,
      containerName?: string,
    ): Lsp.SymbolInformation[] => [
      { name, kind: this.symbolKind(kind), location: { uri, range: rangeOf(place) }, containerName },
      ...children.flatMap((child) => flat(child, name)),
    ];
    return this.client?.documentSymbol?.hierarchicalDocumentSymbolSupport
      ? headings.map(nested)
      : headings.flatMap((heading) => flat(heading));
  }

  private symbolKind(kind: SymbolKind): Lsp.SymbolKind {
    const kinds = SYMBOL_KINDS[kind].map((name) => this.lsp.SymbolKind[name]);
    return choose(kinds, this.client?.documentSymbol?.symbolKind?.valueSet);
  }
}
