/** What the page and the server say to each other. It is private to the two, and may change in any release. */
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Symbols } from '../../csp/program/symbols.js';
import type { AssertionInfo } from '../../refinement/checks/result.js';
import type { BundledModel } from '../examples/models.js';

export const ROUTES = [
  'start',
  'analyse',
  'check',
  'simulate',
  'evaluate',
  'graph',
  'files',
  'save',
  'drafts',
  'keep',
] as const;
export type Route = (typeof ROUTES)[number];

export type StreamLine = { readonly value: unknown } | { readonly error: Diagnostic };

export interface Start {
  /** The user's script, if there is one. */
  readonly file?: { readonly path: string; readonly name: string };
  readonly set: Readonly<Record<string, string>>;
  readonly examples: BundledModel[];
  /** The examples that have kept drafts, the latest first. */
  readonly edited: string[];
}

/** A script as the page has it. */
export interface Draft {
  /** A bundled model. Without one, it is the user's script. */
  readonly example?: string;
  /** Texts in place of the files with these paths. */
  readonly texts: Readonly<Record<string, string>>;
  readonly set: Readonly<Record<string, string>>;
  /** For a run that breaks a claim for every size, that size. The page adds it to `set` when it asks for a simulation. */
  readonly size?: Readonly<Record<string, number>>;
}

/** One file's unsaved text. Each page writes under ids of its own, so two pages never write over each other's. */
export interface KeptDraft {
  readonly id: string;
  readonly time: number;
  readonly path: string;
  /** What the edits started from. */
  readonly base: string;
  readonly text: string;
  /** The restored draft that this one continues. It is removed, unless its own page has added to it since. */
  readonly replaces?: Pick<KeptDraft, 'id' | 'time'>;
  /** The text has been saved or given up, so the draft is to be removed. */
  readonly isSpent?: boolean;
}

export interface SourceFile {
  readonly path: string;
  readonly name: string;
  /** As it is on disk, if it still is. */
  readonly text?: string;
  /** Why it cannot be saved, if it cannot. */
  readonly barred?: string;
  readonly isBundled: boolean;
}

export interface Analysis {
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly assertions: readonly AssertionInfo[];
  /** The paths of the script and then its includes. */
  readonly included: string[];
  /** Those that are included, and any other that the page knows. */
  readonly files: SourceFile[];
  /** How the script defines each size, and each name that the draft overrides. */
  readonly definitions: Readonly<Record<string, string>>;
  /** For the file that was asked about. */
  readonly symbols?: Symbols;
}
