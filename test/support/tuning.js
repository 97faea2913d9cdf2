/** Lowers the thresholds of `csp/base/tuning.ts`, and tells which of its paths were taken. */
import fc from 'fast-check';
import { paths, thresholds } from '../../dist/csp/base/tuning.js';

/** A part of a finite process may be infinite alone, so random scripts need low limits on looking at parts. */
export const SMALL_PARTS = {
  'search: most states compressed': 300,
  'search: most states tabulated for reductions': 300,
};

const inAreas = (registry, areas) => [...registry].filter(([name]) => areas.includes(name.split(':')[0]));

/** Short turns and no delays, in which the methods that seldom answer first have the most work. */
export const EAGER = {
  'scheduler: length of a turn': 300,
  'scheduler: factor on delays and credits': 0,
  'scheduler: power of the weights': -1,
};

/** A small input ends within its first turn unless that is short, so most schedules lower all of these together. */
const SCHEDULES = fc.oneof(fc.constant({}), {
  weight: 3,
  arbitrary: fc.record(
    Object.fromEntries(
      inAreas(thresholds, ['scheduler']).map(([name, { lowered }]) => [name, fc.constantFrom(...lowered)]),
    ),
  ),
});

/** Random values for about half of the thresholds of some areas, by name. It shrinks towards the usual ones. */
export function tunings(areas) {
  const choices = inAreas(
    thresholds,
    areas.filter((area) => area !== 'scheduler'),
  ).map(([name, { lowered }]) =>
    fc.oneof(fc.constant([]), fc.constantFrom(...lowered.map((value) => [[name, value]]))),
  );
  return fc
    .tuple(areas.includes('scheduler') ? SCHEDULES : fc.constant({}), ...choices)
    .map(([schedule, ...entries]) => ({ ...schedule, ...Object.fromEntries(entries.flat()) }));
}

export function tuned(tuning, work) {
  for (const [name, value] of Object.entries(tuning)) thresholds.get(name).value = value;
  try {
    return work();
  } finally {
    for (const threshold of thresholds.values()) threshold.value = threshold.usual;
  }
}

/** The paths of some areas that a piece of work does not take. */
export function pathsMissedBy(areas, work) {
  const before = inAreas(paths, areas).map(([name, path]) => [name, path, path.taken]);
  work();
  return before.filter(([, path, taken]) => path.taken === taken).map(([name]) => name);
}
