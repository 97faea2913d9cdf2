import { readFileSync, readdirSync } from 'node:fs';
import { bundled } from '../../csp/syntax/bundled.js';

export interface BundledModel {
  /** Its path below the models folder. */
  readonly name: string;
  /** Its first line. */
  readonly summary: string;
}

export function bundledModels(): BundledModel[] {
  return readdirSync(bundled('models'), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.\w+$/.test(name))
    .map((name) => name.replaceAll('\\', '/'))
    .sort()
    .map((name) => ({ name, summary: /^\W*(.*)/.exec(readFileSync(bundled('models', name), 'utf8'))![1] }));
}
