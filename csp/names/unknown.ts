/** Advice on a name that is not defined, which depends on the place where it is used. */
import { lineOf, type Span } from '../syntax/source.js';
import { didYouMean } from '../syntax/suggest.js';
import { Binding } from '../syntax/tree.js';
import { BUILTINS } from './builtins.js';

/** An `event` is all that stands before `->`. A `channel` has fields after it, and a `field` is one of them. */
export type Role = 'event' | 'channel' | 'field' | 'function';

/** A variable of the same name, whose scope has ended. */
export interface Binder {
  readonly kind: 'input' | 'generator';
  readonly at: Span;
}

/** What the advice needs of a scope: all that can be named from it, and the entries that are in sight, nearest first. */
interface KnownNames {
  bindings(): [string, Binding][];
  visible(): [string, unknown][];
}

function canBe(role: Role | undefined, { kind, definition }: Binding): boolean {
  if (role === 'function') return kind !== 'constructor';
  if (!role) return true;
  if (kind === 'constructor') return role === 'field' || definition?.kind === 'channel';
  if (kind === 'parameter' || (role === 'field' && definition?.kind === 'value')) return true;
  // Types are not known yet, so only a definition that looks like an event counts as one.
  return definition?.kind === 'value' && definition.body.kind === 'dot';
}

/** The tail of the message. */
export function adviceOnUnknown(
  name: string,
  at: Span,
  scope: KnownNames,
  role?: Role,
  binder?: Binder,
): string {
  if (binder && role !== 'function') {
    const place = `line ${lineOf(binder.at)}${binder.at.source === at.source ? '' : ` of ${binder.at.source.name}`}`;
    return binder.kind === 'input'
      ? `; the input on ${place} binds it only up to the end of its own prefix`
      : `; the generator on ${place} does not reach here`;
  }
  if (!role || role === 'function') {
    for (const keyword of ['transparent', 'external'] as const) {
      if (BUILTINS[keyword].has(name)) return `: to use it, declare '${keyword} ${name}'`;
    }
    if (BUILTINS.timed.has(name)) return ' outside a timed section';
  }
  const member = scope.bindings().find(([known]) => known.endsWith(`::${name}`));
  if (member) return `; did you mean ${member[0]}?`;
  const fitting = scope.visible().filter(([, entry]) => entry instanceof Binding && canBe(role, entry));
  const suggestion = didYouMean(
    name,
    fitting.map(([known]) => known),
  );
  if (suggestion) return suggestion;
  if (role === 'event') return `; to declare an event, write channel ${name}`;
  return role === 'channel'
    ? `; to declare it, write channel ${name} with its fields, as in channel ${name} : {0..3}`
    : '';
}
