/** What the page and the server say to each other. It is private to the two, and may change in any release. */
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Symbols } from '../../csp/program/symbols.js';
import type { AssertionInfo } from '../../refinement/checks/result.js';
import type { BundledModel } from '../examples/models.js';

export const ROUTES = ['start', 'analyse', 'check', 'simulate', 'evaluate', 'graph', 'save'] as const;
export type Route = (typeof ROUTES)[number];

export type Line = { readonly value: unknown } | { readonly error: Diagnostic };

export interface Start {
  /** The name of the user's script, if there is one. */
  readonly file?: string;
  readonly set: Readonly<Record<string, string>>;
  readonly examples: BundledModel[];
}

/** A script as the page has it. */
export interface Draft {
  /** A bundled model. Without one, it is the user's script. */
  readonly example?: string;
  /** Texts in place of the files with these paths. */
  readonly texts: Readonly<Record<string, string>>;
  readonly set: Readonly<Record<string, string>>;
}

export interface SourceFile {
  readonly path: string;
  readonly name: string;
  /** As it is on disk, if it still is. */
  readonly text?: string;
  readonly writable: boolean;
}

export interface Analysis {
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly assertions: readonly AssertionInfo[];
  /** The script, then its includes. */
  readonly files: SourceFile[];
  /** For the file that was asked about. */
  readonly symbols?: Symbols;
}
