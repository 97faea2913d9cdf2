/** Writes litmus tests and runs them. */
import { Checker } from '../../dist/refinement/session/checker.js';
import { resources } from './scripts.js';

/** Each thread is a list of instructions. */
export function litmus(threads, ending, start = '', architecture = 'X86') {
  const rows = Array.from({ length: Math.max(...threads.map(({ length }) => length)) }, (_, i) =>
    threads.map((thread) => thread[i] ?? ''),
  );
  return `${architecture} T\n{ ${start} }\n${[threads.map((_, p) => `P${p}`), ...rows].map((row) => `${row.join(' | ')} ;\n`).join('')}${ending}\n`;
}

export function run(text, name, checker, options) {
  const answer = (checker ?? new Checker()).litmus(
    resources(options),
    { file: 't', text },
    name,
    checker && {},
  );
  return answer.value ?? answer.error ?? answer;
}
export const holds = (text) => ['sc', 'tso'].map((name) => run(text, name).holds ?? run(text, name));
