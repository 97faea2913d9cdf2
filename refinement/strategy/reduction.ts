/** A way to make a search smaller, which can only be taken up by starting again. */
export interface Reduction {
  /** Hears the number of states after each ply. Once it answers true, the next search must use it. */
  isDue(states: number): boolean;
}
