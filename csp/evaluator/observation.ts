/**
 * How closely a question looks at a process. Short forms, laws and compressions keep traces, failures and
 * divergences, but the finer models also see which offer an event comes from, priority sees each offer exactly,
 * and LTL and invariants see every step.
 */
import type { Assertion, Definition, Expression } from '../syntax/tree.js';
import { namesIn } from '../syntax/walk.js';

export const OBSERVATIONS = ['failures', 'offers', 'priority', 'steps'] as const;
export type Observation = (typeof OBSERVATIONS)[number];

export const PRIORITIES = ['prioritise', 'prioritise_nocache', 'prioritisepo', 'timed_priority'];
/** These move events between stable and unstable states. */
const NORMALISING = ['normal', 'lazynorm', 'diamond', 'model_compress'];
/** These only remove hidden steps. */
const WEAK = ['dbisim', 'wbisim', 'tau_loop_factor'];

/** The compression that stands in for one that keeps too little. */
export function substituteFor(name: string, observation: Observation): string | undefined {
  if (observation === 'steps' && (NORMALISING.includes(name) || WEAK.includes(name))) return 'sbisim';
  if (observation !== 'failures' && NORMALISING.includes(name)) return 'wbisim';
  return undefined;
}

/** Whether P [] P may differ from P. In the finer models it does not, so recursion through a choice stays finite. */
export function seesRepeatedBranches(observation: Observation): boolean {
  return observation === 'priority' || observation === 'steps';
}

type Used = Assertion | Expression | Definition;

function reach(root: Used): { nodes: Set<Used>; builtins: Set<string> } {
  const nodes = new Set<Used>([root]);
  const builtins = new Set<string>();
  for (const node of nodes) {
    for (const { binding } of namesIn(node)) {
      if (binding?.kind === 'builtin') builtins.add(binding.name);
      else if (binding?.definition) nodes.add(binding.definition);
    }
  }
  return { nodes, builtins };
}

/** Something, and the definitions that evaluating it might reach. */
export function usedBy(root: Used): Set<Used> {
  return reach(root).nodes;
}

/** The predefined names that evaluating something might reach. */
export function builtinsUsedBy(root: Assertion | Expression): Set<string> {
  return reach(root).builtins;
}

/** What looks closely in an assertion's own claim, as a note would name it. */
function observerIn({ claim }: Assertion): [string, Observation] | undefined {
  if (claim.kind === 'LTL') return ['LTL', 'steps'];
  if (claim.kind === 'invariant') return ['An invariant', 'steps'];
  if (claim.kind === 'refinement' && /^[VR]/.test(claim.model)) return [`[${claim.model}=`, 'offers'];
  return undefined;
}

/** It goes by the text, since a lazy process may come under priority long after it was built. */
export function observationOf(root: Assertion | Expression): Observation {
  const own = (root.kind === 'assert' && observerIn(root)?.[1]) || 'failures';
  if (own === 'steps') return own;
  if (root.kind === 'assert' && root.tauPriority) return 'priority';
  const builtins = builtinsUsedBy(root);
  return PRIORITIES.some((name) => builtins.has(name)) ? 'priority' : own;
}

export function substitutionNotes(assertion: Assertion, observation: Observation): string[] {
  if (observation === 'failures') return [];
  const observer = observerIn(assertion)?.[0] ?? 'Priority';
  return [...builtinsUsedBy(assertion)].flatMap((name) => {
    const substitute = substituteFor(name, observation);
    return substitute
      ? [`${observer} sees more than ${name} keeps, so ${substitute} was used in its place.`]
      : [];
  });
}
