/** An execution may be allowed only because some open write need not have taken effect. Its reply would settle that. */

import { ScriptError } from '../../csp/base/diagnostic.js';
import { isFailed, type Process, type Transition, transitionsOf } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import type { MemoryInterface } from '../executions/memory-interface.js';

const MOST_STATES = 1000;

/** A run continued by internal steps to a reply, if one is near. */
export function toNextReply({ states, events }: Run, memory: MemoryInterface): Run | undefined {
  const routes = new Map<Process, Transition[]>([[states.at(-1)!, []]]);
  for (const [state, route] of routes) {
    for (const step of soundSteps(state)) {
      const access = memory.accesses.get(step.event);
      const longer = [...route, step];
      if (access?.phase === 'reply')
        return {
          states: [...states, ...longer.map(({ target }) => target)],
          events: [...events, ...longer.map(({ event }) => event)],
        };
      if (!access && !routes.has(step.target) && routes.size < MOST_STATES) routes.set(step.target, longer);
    }
  }
  return undefined;
}

/** The transitions of a state that meet no fault. A fault is left for a search, which knows the shortest trace to it. */
function soundSteps(state: Process): readonly Transition[] {
  try {
    return transitionsOf(state).filter(({ target }) => !isFailed(target));
  } catch (error) {
    if (error instanceof ScriptError) return [];
    throw error;
  }
}
