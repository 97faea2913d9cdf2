/** The build writes this module from cspm.ohm. */
import type { Grammar } from 'ohm-js';

export const grammar: Grammar;
