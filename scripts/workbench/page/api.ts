/** Calls the server. Unsubscribing cancels the work. */
import { Observable, firstValueFrom } from 'rxjs';
import { CspError } from '../../../csp/base/diagnostic.js';
import { settingsAt } from '../../../csp/simulation/recording.js';
import { simulate, type Simulation } from '../../../csp/simulation/simulation.js';
import type { Draft, StreamLine, Route } from '../routes.js';
import type { Workbench } from '../workbench.js';

type RouteAnswer<R extends Route> =
  Awaited<ReturnType<Workbench[R]>> extends Observable<infer T> ? T : Awaited<ReturnType<Workbench[R]>>;
type RouteRequest<R extends Route> = Parameters<Workbench[R]>[0];

export function stream<R extends Route>(route: R, question: RouteRequest<R>): Observable<RouteAnswer<R>> {
  return new Observable((subscriber) => {
    const stopper = new AbortController();
    const read = async (): Promise<void> => {
      const response = await fetch(route, {
        method: 'POST',
        body: JSON.stringify(question ?? {}),
        signal: stopper.signal,
      });
      const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
      for (let rest = '', chunk; !(chunk = await reader.read()).done;) {
        const lines = (rest + chunk.value).split('\n');
        rest = lines.pop()!;
        for (const line of lines.map((text) => JSON.parse(text) as StreamLine)) {
          if ('error' in line) subscriber.error(new CspError(line.error));
          else subscriber.next(line.value as RouteAnswer<R>);
        }
      }
    };
    read().then(
      () => subscriber.complete(),
      () =>
        subscriber.error(
          new CspError({
            code: 'no-server',
            message: 'cspmc ui is no longer running. Download any unsaved text',
          }),
        ),
    );
    return () => stopper.abort();
  });
}

export function ask<R extends Route>(route: R, question: RouteRequest<R>): Promise<RouteAnswer<R>> {
  return firstValueFrom(stream(route, question));
}

export function simulationOf(process: string, { size, ...given }: Draft): Promise<Simulation> {
  const draft = { ...given, set: settingsAt(size, given.set) };
  return simulate(process, (request) => ask('simulate', { draft, process, request }));
}
