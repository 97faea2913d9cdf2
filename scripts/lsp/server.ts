/** The language server: diagnostics, hover, definitions, outline and completion. */
import { Subject, concatMap, debounceTime } from 'rxjs';
import type * as Lsp from 'vscode-languageserver/node';
import { groupBy } from '../../csp/base/grouping.js';
import { completionsAt, mentionAt, signatureOf } from '../../csp/program/places.js';
import type { Heading, SymbolKind, Symbols } from '../../csp/program/symbols.js';
import type { Place } from '../../csp/syntax/source.js';
import { Documents, type Problem } from './documents.js';

const QUIET_MS = 150;
const POLL_MS = 300;

/** Each kind's name among the protocol's kinds of symbol, and among its kinds of completion. */
const KINDS = {
  process: ['Class', 'Class'],
  function: ['Function', 'Function'],
  value: ['Constant', 'Variable'],
  channel: ['Event', 'Event'],
  constructor: ['EnumMember', 'EnumMember'],
  type: ['Enum', 'Enum'],
  module: ['Module', 'Module'],
  assertion: ['Boolean', 'Text'],
  keyword: ['Key', 'Keyword'],
} as const satisfies Record<SymbolKind, unknown>;

const pointOf = ({ line, character }: Lsp.Position): Place['from'] => ({
  line: line + 1,
  column: character + 1,
});

function rangeOf({ from, to }: Omit<Place, 'file'>): Lsp.Range {
  const [start, end] = [from, to].map(({ line, column }) => ({ line: line - 1, character: column - 1 }));
  return { start, end };
}

function diagnosticFor({ code, message, line = 1, column = 1, excerpt, severity }: Problem): Lsp.Diagnostic {
  const range = rangeOf({ from: { line, column }, to: { line, column: column + (excerpt?.length ?? 1) } });
  return { range, code, message, severity: severity === 'error' ? 1 : 2, source: 'cspmc' };
}

export async function serve(): Promise<void> {
  // Imported here so that it stays out of the bundle, and so out of every other command's start.
  const lsp = await import('vscode-languageserver/node');
  const connection = lsp.createConnection(process.stdin, process.stdout);
  const documents = new Documents();
  const changes = new Subject<void>();
  const marked = new Set<string>();

  let phase: 'new' | 'serving' | 'shut down' = 'new';

  const refresh = (): void => {
    if (phase === 'serving' && documents.refresh()) changes.next();
  };
  setInterval(refresh, POLL_MS).unref();
  /** A request is answered only in its phase, and from the files as they are now. */
  const request =
    <Parameters, Answer>(handler: (parameters: Parameters) => Answer, due = 'serving') =>
    (parameters: Parameters): Answer => {
      if (phase !== due) {
        throw phase === 'new'
          ? new lsp.ResponseError(lsp.ErrorCodes.ServerNotInitialized, 'the server is not initialised')
          : new lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, `the server is already ${phase}`);
      }
      refresh();
      return handler(parameters);
    };

  const publish = async (): Promise<void> => {
    const byUri = groupBy(await documents.problems(), ({ file }) => documents.uriOf(file!));
    if (phase !== 'serving') return;
    const uris = new Set([...marked, ...byUri.keys()]);
    marked.clear();
    for (const uri of byUri.keys()) marked.add(uri);
    for (const uri of uris)
      await connection.sendDiagnostics({ uri, diagnostics: byUri.get(uri)?.map(diagnosticFor) ?? [] });
  };
  changes
    .pipe(
      debounceTime(QUIET_MS),
      concatMap(() => publish().catch((error: Error) => connection.console.error(error.message))),
    )
    .subscribe();
  const update = (uri: string, text?: string): void => {
    if (phase !== 'serving') return;
    documents.set(uri, text);
    marked.add(uri);
    changes.next();
  };
  const mentionFor = async ({
    textDocument,
    position,
  }: Lsp.TextDocumentPositionParams): Promise<Symbols['mentions'][number] | undefined> => {
    const symbols = await documents.symbols(textDocument.uri);
    return symbols && mentionAt(symbols, pointOf(position));
  };
  const symbolFor = ({ name, kind, place, selection, children }: Heading): Lsp.DocumentSymbol => ({
    name,
    kind: lsp.SymbolKind[KINDS[kind][0]],
    range: rangeOf(place),
    selectionRange: rangeOf(selection),
    children: children.map(symbolFor),
  });

  connection.onInitialize(
    request(() => {
      phase = 'serving';
      return {
        serverInfo: { name: 'cspmc' },
        capabilities: {
          textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
          hoverProvider: true,
          definitionProvider: true,
          documentSymbolProvider: true,
          completionProvider: {},
        },
      };
    }, 'new'),
  );
  connection.onShutdown(request(() => void (phase = 'shut down')));
  connection.onRequest(
    request(
      (method: string) => new lsp.ResponseError(lsp.ErrorCodes.MethodNotFound, `Unhandled method ${method}`),
    ),
  );
  const buffers = new lsp.TextDocuments((await import('vscode-languageserver-textdocument')).TextDocument);
  buffers.onDidChangeContent(({ document }) => update(document.uri, document.getText()));
  buffers.onDidSave(({ document }) => update(document.uri, document.getText()));
  buffers.onDidClose(({ document }) => update(document.uri));
  connection.onHover(
    request(async (at) => {
      const mention = await mentionFor(at);
      return mention
        ? {
            contents: { kind: 'plaintext', value: signatureOf(mention.meaning) },
            range: rangeOf(mention.place),
          }
        : null;
    }),
  );
  connection.onDefinition(
    request(async (at) => {
      const definition = (await mentionFor(at))?.meaning.definition;
      return definition ? { uri: documents.uriOf(definition.file), range: rangeOf(definition) } : null;
    }),
  );
  connection.onDocumentSymbol(
    request(async ({ textDocument }) => (await documents.symbols(textDocument.uri))?.outline.map(symbolFor)),
  );
  connection.onCompletion(
    request(async ({ textDocument, position }) => {
      const symbols = await documents.symbols(textDocument.uri);
      return (symbols ? completionsAt(symbols, pointOf(position)) : []).map(({ name, kind, type }) => ({
        label: name,
        kind: lsp.CompletionItemKind[KINDS[kind][1]],
        detail: type,
      }));
    }),
  );
  buffers.listen(connection);
  connection.listen();
}
