/** The components from which one processor's log was proved. */
export interface LocalPart {
  readonly processor: string;
  readonly components: string[];
}

/** The specification that proves a protocol consistent. */
export type Witness =
  | {
      readonly kind: 'commit log';
      readonly commit: string;
      readonly snapshots: number;
      readonly pending: number;
      /** Whether a processor may also stay at one older snapshot. */
      readonly holds?: true;
      /** What each processor's log was proved from. It is absent if the logs were proved from the whole network. */
      readonly parts?: readonly LocalPart[];
    }
  | {
      readonly kind: 'view windows';
      readonly views: number;
      /** Under TSO and PSO, the capacity of the store buffers in front of the windows. */
      readonly buffer?: number;
    }
  /** The memory is linearizable, and each processor waits for its replies. */
  | { readonly kind: 'linearization' }
  /** The process has finitely many executions, and each has been tested. */
  | { readonly kind: 'every execution' };
