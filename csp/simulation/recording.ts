/** Runs in files: the simulator's own format, the JSON of `check`, and plain traces such as `<a, b.1>`. */
import { ScriptError } from '../base/diagnostic.js';
import type { Step } from './explanation.js';

export interface Recording {
  /** The visible events. */
  readonly trace: readonly string[];
  /** Every step. If they are absent or no longer fit, hidden steps are found to suit the trace. */
  readonly steps?: readonly Step[];
  /** The step from which the run repeats for ever. */
  readonly loopStart?: number;
  readonly process?: string;
  /** Of a counterexample. An `execution` calls every step hidden that is not an operation on memory. */
  readonly kind?: string;
  /** Of a counterexample to a claim for every size: the values that the constants must be set to. */
  readonly size?: Readonly<Record<string, number>>;
}

export const RECORDING_VERSION = 1;

const STRINGS = /"(?:[^"\\\n]|\\.)*"/g;

type Json = Record<string, unknown>;

const isObject = (value: unknown): value is Json => typeof value === 'object' && value !== null;
const isStep = (step: unknown): boolean =>
  isObject(step) && typeof step.event === 'string' && Array.isArray(step.moves) && step.moves.every(isObject);

/** Reads a file's run. If it has several, that of `process` is preferred, and then that of a failed assertion. */
export function readRecording(text: string, file: string, process?: string): Recording {
  const refusal = (cause: string): ScriptError =>
    new ScriptError('bad-recording', `cannot replay ${file}: ${cause}`);
  if (/[^\P{Cc}\s]|\ufffd/u.test(text.replace(STRINGS, ''))) throw refusal('it is damaged, or is not text');
  if (!/^\s*[{[]/.test(text)) return { trace: plainTrace(text, refusal) };

  const runs = documentsIn(text, refusal).flatMap((json): Json[] => {
    if (Array.isArray(json)) return [{ trace: json }];
    if (typeof json.version === 'number' && json.version > RECORDING_VERSION)
      throw refusal(`it has format version ${json.version}, which needs a later cspmc`);
    return ((Array.isArray(json.results) ? json.results : [json]) as unknown[])
      .filter(isObject)
      .map((result) => ({ ...result, ...(result.counterexample as Json) }))
      .filter((run) => 'trace' in run);
  });
  const squeezed = (expression: unknown): string => String(expression).replace(/\s/g, '');
  const rank = (run: Json): number =>
    2 * Number(squeezed(run.process) === squeezed(process)) + Number(run.verdict === 'fail');
  const [run] = runs.sort((a, b) => rank(b) - rank(a));
  if (!run) throw refusal('it holds no trace and no counterexample');
  const { trace, steps, loopStart } = run;
  if (!Array.isArray(trace) || trace.some((event) => typeof event !== 'string'))
    throw refusal('its trace is not a list of events');
  if (steps !== undefined && !(Array.isArray(steps) && steps.every(isStep)))
    throw refusal('its steps are damaged');
  if (
    loopStart !== undefined &&
    loopStart !== null &&
    !(Number.isInteger(loopStart) && Number(loopStart) >= 0)
  )
    throw refusal('the start of its loop is damaged');
  const size = isObject(run.forAll) ? run.forAll.size : undefined;
  if (size !== undefined && !(isObject(size) && Object.values(size).every(Number.isInteger)))
    throw refusal('its size is damaged');
  return {
    trace,
    steps,
    ...(size && { size: size as Recording['size'] }),
    ...(typeof loopStart === 'number' && { loopStart }),
    ...(run.kind === 'execution' && { kind: run.kind }),
    ...(typeof run.process === 'string' && { process: run.process }),
  };
}

/** Some settings, with those that a size calls for. */
export function settingsAt(
  size: Recording['size'] = {},
  set: Readonly<Record<string, string>> = {},
): Record<string, string> {
  return {
    ...set,
    ...Object.fromEntries(Object.entries(size).map(([name, value]) => [name, String(value)])),
  };
}

/** One JSON document, or one on each line. */
function documentsIn(text: string, refusal: (cause: string) => ScriptError): Json[] {
  let problem = '';
  for (const parts of [[text], text.trim().split(/[\r\n]+/)]) {
    try {
      return parts.map((part) => JSON.parse(part) as unknown).filter(isObject);
    } catch (error) {
      problem ||= (error as Error).message;
    }
  }
  throw refusal(`it is damaged or cut short: it is not valid JSON (${problem})`);
}

/** Splits at the commas and spaces that are outside brackets and strings. */
function plainTrace(text: string, refusal: (cause: string) => ScriptError): string[] {
  const written = text.replace(/^\s*--.*$/gm, '').trim();
  if (!written) throw refusal('it is empty; a run of no events is written <>');
  if (/"\s*:/.test(written.replace(STRINGS, '""')))
    throw refusal('it is damaged: it is only a part of a JSON document');
  const tokens: string[] =
    written.replace(/^<([^]*)>$/, '$1').match(/"(?:[^"\\]|\\.)*"|(?<![\w'])'\\?.'|[=-]>|[^]/g) ?? [];
  const events = [''];
  let depth = 0;
  for (const token of tokens) {
    depth += Number('(<{['.includes(token)) - Number(')>}]'.includes(token));
    if (depth < 0) break;
    if (depth === 0 && /^[\s,]$/.test(token)) events.push('');
    else events[events.length - 1] += token;
  }
  if (depth !== 0 || tokens.includes('"'))
    throw refusal(`it is damaged or cut short: its ${depth === 0 ? 'quotes' : 'brackets'} do not match`);
  return events.filter((event) => event !== '');
}
