/** The language server: diagnostics, hover, definitions, outline and completion. */
import { Subject, concatMap, debounceTime, tap } from 'rxjs';
import type * as Lsp from 'vscode-languageserver/node';
import { groupBy } from '../../csp/base/grouping.js';
import { completionsAt, mentionAt, signatureOf } from '../../csp/program/places.js';
import type { Symbols } from '../../csp/program/symbols.js';
import type { Place } from '../../csp/syntax/source.js';
import { Capabilities, rangeOf } from './capabilities.js';
import { Documents, type Problem } from './documents.js';

const QUIET_MS = 150;
const POLL_MS = 300;

const pointOf = ({ line, character }: Lsp.Position): Place['from'] => ({
  line: line + 1,
  column: character + 1,
});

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
  let capabilities: Capabilities;
  /** Aborted by the next change, which makes the diagnostics that are being worked out useless. */
  let unchanged = new AbortController();

  const refresh = (): void => {
    if (phase === 'serving' && documents.refresh()) changes.next();
  };
  setInterval(refresh, POLL_MS).unref();
  /** A request is answered only in its phase, and from the files as they are now. */
  const request =
    <Parameters, Answer>(handler: (parameters: Parameters, signal: AbortSignal) => Answer, due = 'serving') =>
    (parameters: Parameters, token?: Lsp.CancellationToken): Answer => {
      if (phase !== due) {
        throw phase === 'new'
          ? new lsp.ResponseError(lsp.ErrorCodes.ServerNotInitialized, 'the server is not initialised')
          : new lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, `the server is already ${phase}`);
      }
      refresh();
      const stopper = new AbortController();
      const cancel = (): void =>
        stopper.abort(new lsp.ResponseError(lsp.LSPErrorCodes.RequestCancelled, 'the request was cancelled'));
      if (token?.isCancellationRequested) cancel();
      else token?.onCancellationRequested(cancel);
      return handler(parameters, stopper.signal);
    };

  const publish = async (): Promise<void> => {
    const { signal } = unchanged;
    const problems = await documents.problems(signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    if (!problems || phase !== 'serving') return;
    const byUri = groupBy(problems, ({ file }) => documents.uriOf(file!));
    const uris = new Set([...marked, ...byUri.keys()]);
    marked.clear();
    for (const uri of byUri.keys()) marked.add(uri);
    for (const uri of uris)
      await connection.sendDiagnostics({ uri, diagnostics: byUri.get(uri)?.map(diagnosticFor) ?? [] });
  };
  changes
    .pipe(
      tap(() => {
        unchanged.abort();
        unchanged = new AbortController();
      }),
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
  const mentionFor = async (
    { textDocument, position }: Lsp.TextDocumentPositionParams,
    signal: AbortSignal,
  ): Promise<Symbols['mentions'][number] | undefined> => {
    const { symbols, isLater } = await documents.symbols(textDocument.uri, signal);
    // Another name may stand at that position now.
    if (isLater) throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, 'the document has changed');
    return symbols && mentionAt(symbols, pointOf(position));
  };

  connection.onInitialize(
    request((client: Lsp.InitializeParams) => {
      phase = 'serving';
      capabilities = new Capabilities(lsp, client.capabilities?.textDocument);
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
  connection.onShutdown(() => request(() => void (phase = 'shut down'))(undefined));
  connection.onRequest((method: string) =>
    request(() => new lsp.ResponseError(lsp.ErrorCodes.MethodNotFound, `Unhandled method ${method}`))(
      undefined,
    ),
  );
  const buffers = new lsp.TextDocuments((await import('vscode-languageserver-textdocument')).TextDocument);
  buffers.onDidChangeContent(({ document }) => update(document.uri, document.getText()));
  buffers.onDidSave(({ document }) => update(document.uri, document.getText()));
  buffers.onDidClose(({ document }) => update(document.uri));
  connection.onHover(
    request(async (at, signal) => {
      const mention = await mentionFor(at, signal);
      return mention
        ? {
            contents: { kind: 'plaintext', value: signatureOf(mention.meaning) },
            range: rangeOf(mention.place),
          }
        : null;
    }),
  );
  connection.onDefinition(
    request(async (at, signal) => {
      const definition = (await mentionFor(at, signal))?.meaning.definition;
      return definition ? { uri: documents.uriOf(definition.file), range: rangeOf(definition) } : null;
    }),
  );
  connection.onDocumentSymbol(
    request(async ({ textDocument: { uri } }, signal) =>
      capabilities.outline((await documents.symbols(uri, signal)).symbols?.outline ?? [], uri),
    ),
  );
  connection.onCompletion(
    request(async ({ textDocument, position }, signal) => {
      const { symbols } = await documents.symbols(textDocument.uri, signal);
      return (symbols ? completionsAt(symbols, pointOf(position)) : []).map(({ name, kind, type }) => ({
        label: name,
        kind: capabilities.completionKind(kind),
        detail: type,
      }));
    }),
  );
  buffers.listen(connection);
  connection.listen();
}
