/** Every memory model, by name. To add one, write its axioms in a file beside this and list it here. */
import type { AxiomaticModel } from '../solver/axioms.js';
import { alpha } from './alpha.js';
import { causal, coherence, pc, pram, sc } from './classical.js';
import { A, B, C, D, conjunction, intersection, plain } from './itanium-views.js';
import { itanium } from './itanium.js';
import { pso, tso } from './store-order.js';

export const MAIN_MODELS = { sc, tso, pso, coherence, pram, causal, pc, alpha, itanium };

/** The models that define atomic operations. The definitions of the others give them no meaning. */
export const MODELS_WITH_ATOMICS: readonly string[] = ['sc', 'tso', 'pso', 'coherence', 'alpha'];

export const MODELS: Readonly<Record<string, AxiomaticModel>> = {
  ...MAIN_MODELS,
  itanium_a: conjunction(A),
  itanium_b: conjunction(B),
  itanium_c: conjunction(C),
  itanium_d: conjunction(D),
  itanium_c_inter_b: intersection(C, B),
  itanium_c_inter_d: intersection(C, D),
  itanium_d_inter_b: intersection(D, B),
  itanium_c_conj_b: conjunction(C, B),
  itanium_c_conj_d: conjunction(C, D),
  itanium_d_conj_b: conjunction(D, B),
  itanium_with_dep: plain(true),
  itanium_minus_dep: plain(false),
};
