/**
 * The workbench's HTTP server. Any page in the user's browser can send to loopback, so each request must name
 * this host, come from no other origin, and have this run's token at the start of its path.
 */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { from, isObservable, lastValueFrom, tap } from 'rxjs';
import { CspError, ScriptError, diagnose } from '../../csp/base/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { ROUTES, type StreamLine, type Route } from './routes.js';
import type { Workbench } from './workbench.js';

const MAX_BODY_BYTES = 64 * 2 ** 20;
const ASSETS = new Map([
  ['', ['index.html', 'text/html']],
  ['page.js', ['page.js', 'text/javascript']],
  ['style.css', ['style.css', 'text/css']],
]);
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

async function bodyOf(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_BODY_BYTES) throw new ScriptError('limit', 'the request is too large');
    chunks.push(chunk);
  }
  return JSON.parse(Buffer.concat(chunks).toString());
}

/** Answers with a line of JSON for each value. The work stops when the page stops listening. */
async function call(
  workbench: Workbench,
  route: Route,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const stopper = new AbortController();
  const send = (line: StreamLine): unknown => response.write(`${JSON.stringify(line)}\n`);
  response
    .on('close', () => stopper.abort())
    .writeHead(200, { ...HEADERS, 'Content-Type': 'application/x-ndjson' });
  try {
    const answer: unknown = await workbench[route]((await bodyOf(request)) as never, stopper.signal);
    await lastValueFrom(
      (isObservable(answer) ? answer : from([answer])).pipe(tap((value) => send({ value }))),
      { defaultValue: undefined },
    );
  } catch (error) {
    if (error instanceof CspError) send({ error: error.diagnostic });
    else
      send({
        error: error instanceof ScriptError ? diagnose(error) : { code: 'internal', message: String(error) },
      });
  }
  response.end();
}

/** Starts to listen, and answers the page's address. */
export async function serveWorkbench(workbench: Workbench, port: number): Promise<string> {
  const token = Buffer.from(randomBytes(18).toString('hex'));
  const server = createServer((request, response) => {
    const { host = '', origin = `http://${host}` } = request.headers;
    const [, given = '', name = ''] = /^\/(\w*)\/([^?]*)/.exec(request.url ?? '') ?? [];
    const refuse = (status: number, text: string): unknown =>
      response.writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain' }).end(`${text}\n`);
    // The port is left free, so that it can be forwarded.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) || origin !== `http://${host}`)
      return refuse(403, 'The workbench answers only its own page.');
    if (given.length !== token.length || !timingSafeEqual(Buffer.from(given), token))
      return refuse(403, 'Use the whole address that cspmc ui printed.');
    const asset = ASSETS.get(name);
    const route = ROUTES.find((each) => each === name);
    if (route && request.method === 'POST') return call(workbench, route, request, response);
    if (!asset || request.method !== 'GET') return refuse(404, 'There is no such page.');
    return response
      .writeHead(200, { ...HEADERS, 'Content-Type': `${asset[1]}; charset=utf-8` })
      .end(readFileSync(bundled('dist/bundle/workbench', asset[0])));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(
    ({ code, message }: NodeJS.ErrnoException) => {
      throw new ScriptError(
        'bad-port',
        `cannot listen on port ${port}: ${code === 'EADDRINUSE' ? 'it is in use' : message}`,
      );
    },
  );
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`;
}
