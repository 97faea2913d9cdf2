/** Says how far each method got, for a check that has no verdict. */
import { countOf } from '../../csp/base/diagnostic.js';
import type { Account } from '../scheduler/account.js';

/** The accounts to describe. A method is described whole if it has words of its own, or has only engines beneath it. */
function described(account: Account): Account[] {
  const started = [...account.children.values()].filter(({ work }) => work > 0);
  const isWhole = account.name !== '' && (account.progress || started.every(({ isSearch }) => isSearch));
  return isWhole ? [account] : started.flatMap(described);
}

function sentenceOn({ name, progress, furthest, isSearch }: Account): string[] {
  const states = furthest && countOf(furthest.states, 'state');
  if (isSearch && furthest && !progress)
    return [
      `Tried ${name}: ${furthest.engine === 'symbolic' ? `at least ${states}` : `${states}, to depth ${furthest.depth}`}.`,
    ];
  const parts = [progress, states && `its largest search reached ${states}`].filter(Boolean);
  return parts.length > 0 ? [`Tried ${name}: ${parts.join('; ')}.`] : [];
}

/** A sentence on each method, the costliest first. There is none for a lone engine, whose figures are those of the result. */
export function methodsTried(root: Account): string[] {
  const methods = described(root).sort((a, b) => b.work - a.work);
  return methods.length === 1 && methods[0].isSearch ? [] : methods.flatMap(sentenceOn);
}
