/** The types of the channels through which a memory is used. */

import { ScriptError } from '../base/diagnostic.js';
import { CHANNEL_SHAPES, type ChannelRole, demandOn } from '../base/memory-channels.js';
import { quote } from '../syntax/quote.js';
import type { Expression, MemoryClaim } from '../syntax/tree.js';
import type { Inference } from './inference.js';
import { EVENT, partialOf, resolve, type Type, TypePrinter } from './type.js';

/** `fields` picks from the processor, the address and the value. */
function expectChannel(
  inference: Inference,
  fields: readonly Type[],
  type: Type,
  e: Expression,
  role: ChannelRole,
): void {
  const { solver } = inference;
  const found = resolve(type);
  const isEvent = found.kind === 'partial' && found.parts.at(-1) === EVENT;
  const shape = isEvent
    ? CHANNEL_SHAPES[role].find(({ length }) => length === found.parts.length - 1)
    : undefined;
  if (shape)
    solver.expect(
      partialOf(
        shape.map((field) => fields[field]),
        EVENT,
      ),
      found,
      e.at,
      'like the other channels of the memory, this',
    );
  else {
    const message = `${demandOn(quote(e.at), role)}, but it is ${new TypePrinter().describe(found)}`;
    solver.errors.push(new ScriptError('bad-memory-channel', message, e.at));
  }
}

/** The two halves of a pair, each with the nearest text that there is for it. */
function halvesOf(type: Type, e: Expression): [Type, Expression][] | undefined {
  const pair = resolve(type);
  if (pair.kind !== 'tuple' || pair.parts.length !== 2) return undefined;
  return pair.parts.map((part, i) => [part, e.kind === 'tuple' ? e.items[i] : e]);
}

export function checkMemoryChannels(inference: Inference, claim: MemoryClaim): void {
  const { solver } = inference;
  const { channels, initial } = claim;
  const ports = halvesOf(inference.infer(channels), channels);
  if (!ports) {
    const message =
      'give the channels of reads and of writes as a pair, as in (R, W). Either may be a request and a reply, as in ((readRequest, readReply), W), and others go in :[atomic]: X and :[fence]: F';
    return void solver.errors.push(new ScriptError('bad-memory-channel', message, channels.at));
  }
  const fields = [solver.fresh(), solver.fresh(), solver.fresh()];
  (['read', 'write'] as const).forEach((kind, i) => {
    const halves = halvesOf(...ports[i]);
    if (!halves) return expectChannel(inference, fields, ...ports[i], kind);
    expectChannel(inference, fields, ...halves[0], `${kind} request`);
    expectChannel(inference, fields, ...halves[1], `${kind} reply`);
  });
  for (const role of ['commit', 'atomic', 'fence'] as const) {
    const e = claim[role];
    if (e) expectChannel(inference, fields, inference.infer(e), e, role);
  }
  if (initial) inference.check(initial, fields[2], 'the initial value');
}
