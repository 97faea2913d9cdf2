import { startThread, threadTeam } from '../../dist/refinement/search/threads.js';

const teams = new Map([[1, undefined]]);

/** Threads that share even the smallest search. They do not keep a test running. */
export function teamOf(size) {
  if (!teams.has(size)) teams.set(size, { ...threadTeam(size, startThread), threshold: 4 });
  return teams.get(size);
}
