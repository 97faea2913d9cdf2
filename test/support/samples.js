/** How much the random tests try. `npm run test:thorough` tries more than `npm test`, from another seed. */
export const IS_THOROUGH = Boolean(process.env.THOROUGH);
export const SEED = Number(process.env.SEED ?? (IS_THOROUGH ? 2 : 1));

const THOROUGH_FACTOR = 3;

/** How many samples to try, given the number for `npm test`, or a pair of that and the number for a thorough run. */
export function countOf(runs, isThorough = IS_THOROUGH) {
  const [usual, thorough = THOROUGH_FACTOR * usual] = [runs].flat();
  return isThorough ? thorough : usual;
}
