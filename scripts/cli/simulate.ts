/** The simulator in a terminal, or on piped commands. */
import { randomInt } from 'node:crypto';
import { createInterface } from 'node:readline';
import { ScriptError, plural } from '../../csp/base/diagnostic.js';
import { readRecording, type Recording, settingsAt } from '../../csp/simulation/recording.js';
import type { Simulation } from '../../csp/simulation/simulation.js';
import type { LoadedScript } from '../../refinement/session/script.js';
import type { CallOptions } from '../../refinement/session/session.js';
import { complainOf, diagnosticOf, showTrace } from './diagnostics.js';
import { openScript, searchOptions, type Options } from './options.js';
import { writeNewFile } from './output.js';
import { showScene, showSteps } from './scene.js';
import { BAD_INPUT, statusOfError, worst } from './status.js';
import { readInput } from './input.js';
import { print, printable, table } from './terminal.js';

interface SimulateOptions extends Options {
  readonly replay?: string;
  readonly random?: number;
  readonly seed?: number;
  readonly skipHidden?: boolean;
}

const MAX_RECORDING_BYTES = 400 * 2 ** 20;
const COMMANDS = {
  undo: ['[N]', 'go back'],
  redo: ['[N]', 'go forward again'],
  reset: ['', 'go back to the start'],
  hidden: ['[show|skip]', 'offer hidden steps, or take them as they are needed'],
  random: ['[N [SEED]]', 'take steps at random'],
  state: ['', 'show the components and the choices again'],
  trace: ['', 'show the steps so far'],
  eval: ['EXPR', 'print the value of an expression'],
  save: ['FILE', 'write the steps so far to a new file'],
  replay: ['FILE', 'follow a saved trace, or a counterexample in the JSON of check'],
  help: ['', 'show this'],
  quit: ['', 'leave'],
};
type SimulatorCommand = keyof typeof COMMANDS;

const recordingIn = async (file: string, name?: string): Promise<Recording> =>
  readRecording(await readInput(file, MAX_RECORDING_BYTES), file, name);

function count(text: string | undefined, otherwise: number): number {
  if (text && !/^\d+$/.test(text))
    throw new ScriptError('bad-command', `expected a whole number, but found ${text}`);
  return text ? Number(text) : otherwise;
}

class Console {
  readonly statuses: number[] = [];
  private stopper = new AbortController();
  /** Each command has a signal of its own, so that Ctrl-C stops only that command. */
  readonly limits: CallOptions;
  simulation!: Simulation;

  constructor(
    private readonly script: LoadedScript,
    private readonly options: SimulateOptions,
  ) {
    this.limits = Object.defineProperty(searchOptions(options), 'signal', {
      get: () => this.stopper.signal,
      enumerable: true,
    });
  }

  interrupt(): void {
    this.stopper.abort();
  }

  /** Runs a command, and shows what it changed or why it failed. */
  async attempt(command: () => Promise<unknown> | void): Promise<void> {
    const before = this.simulation.snapshot;
    this.stopper = new AbortController();
    const failure = await (async () => command())().then(() => undefined, diagnosticOf);
    const after = this.simulation.snapshot;
    const changed = after.steps.findIndex((step, i) => step !== before.steps[i]);
    if (after !== before && (!failure || changed >= 0))
      print([...showSteps(after, changed >= 0 ? changed : before.position), ...showScene(after)].join('\n'));
    if (failure) complainOf([failure]);
    for (const error of [failure, after.error]) if (error) this.statuses.push(statusOfError(error));
  }

  /** An offered event wins over a command of the same name. A colon makes it the command. */
  async execute(line: string): Promise<unknown> {
    const [, colon, word, rest] = /^(:?)(\S*)\s*(.*)$/s.exec(line)!;
    const isOffered = this.simulation.snapshot.choices.some(({ event }) => event === line);
    if (Object.hasOwn(COMMANDS, word) && !isOffered) return this.command(word as SimulatorCommand, rest);
    if (colon || line === '?') return this.command('help', '');
    return this.simulation.step(/^\d+$/.test(line) ? Number(line) - 1 : line.replace(/^\(([^()]*)\)$/, '$1'));
  }

  random(steps: number, given?: number): Promise<unknown> {
    const seed = given ?? randomInt(1_000_000);
    print(`Walking at random from seed ${seed}.`);
    return this.simulation.random(steps, seed);
  }

  complete(line: string): [string[], string] {
    const words = [...this.simulation.snapshot.choices.map(({ event }) => event), ...Object.keys(COMMANDS)];
    return [[...new Set(words)].filter((word) => word.startsWith(line)).map(printable), line];
  }

  private async command(name: SimulatorCommand, rest: string): Promise<unknown> {
    const { simulation } = this;
    const { snapshot } = simulation;
    const [first, second] = rest.split(/\s+/);
    const [form] = COMMANDS[name];
    if ((/^[A-Z]/.test(form) && !rest) || (name === 'hidden' && !/^(show|skip)?$/.test(rest)))
      throw new ScriptError('bad-command', `write it as: ${name} ${form}`);
    switch (name) {
      case 'undo':
      case 'redo':
        return simulation[name](count(first, 1));
      case 'reset':
        return simulation.goTo(0);
      case 'hidden':
        return simulation.skipHidden(rest ? rest === 'skip' : !snapshot.skipsHidden);
      case 'random':
        return this.random(count(first, 1), second ? count(second, 0) : this.options.seed);
      case 'state':
        return print(showScene(snapshot).join('\n'));
      case 'trace':
        return print([...showSteps(snapshot, 0), `Trace: <${showTrace(snapshot.trace, '')}>`].join('\n'));
      case 'eval':
        return print(printable(await this.script.evaluate(rest, this.limits)));
      case 'save':
        return this.save(rest);
      case 'replay':
        return simulation.replay(await recordingIn(rest, simulation.process));
      default:
        print('Type the number or the name of an event to take it. Tab completes a name. Commands:');
        return print(
          table(Object.entries(COMMANDS).map(([word, [args, does]]) => [`  ${word} ${args}`, does])).join(
            '\n',
          ),
        );
    }
  }

  private save(file: string): void {
    const recording = this.simulation.save();
    writeNewFile(file, `${JSON.stringify(recording)}\n`);
    print(`Saved ${plural(recording.steps!.length, 'step')} to ${printable(file)}.`);
  }
}

export async function simulate(
  file: string,
  given: string | undefined,
  options: SimulateOptions,
): Promise<number> {
  const recording = options.replay === undefined ? undefined : await recordingIn(options.replay, given);
  const script = await openScript(file, { ...options, set: settingsAt(recording?.size, options.set) });
  complainOf(script.errors);
  if (script.errors.length > 0) return BAD_INPUT;
  if (recording?.size)
    print(
      `This run is at ${Object.entries(recording.size)
        .map(([name, value]) => printable(`${name} = ${value}`))
        .join(', ')}.`,
    );
  const name = given ?? recording?.process;
  if (name === undefined)
    throw new ScriptError('bad-command', 'name a process, as in: cspmc simulate FILE PROCESS');

  const console = new Console(script, options);
  const simulation = (console.simulation = await script.simulate(name, console.limits));
  const isBatch = recording !== undefined || options.random !== undefined;
  await console.attempt(async () => {
    await simulation.skipHidden(options.skipHidden ?? false);
    if (recording) await simulation.replay(recording);
    if (options.random !== undefined) await console.random(options.random, options.seed);
  });
  const isTyped = process.stdin.isTTY;
  if (file === '-' || options.replay === '-' || (isTyped && isBatch && !process.stdout.isTTY))
    return worst(console.statuses);
  await converse(console, isTyped);
  return isTyped ? 0 : worst(console.statuses);
}

async function converse(console: Console, isTyped: boolean): Promise<void> {
  const output = isTyped ? process.stdout : undefined;
  const lines = createInterface({
    input: process.stdin,
    output,
    completer: (line: string) => console.complete(line),
  });
  let busy = false;
  let open = true;
  lines.on('SIGINT', () => (busy ? console.interrupt() : lines.close())).on('close', () => (open = false));
  if (isTyped) print("Type an event's number or name, or help.");
  lines.prompt();
  for await (const text of lines) {
    const line = text.trim();
    if (
      /^:?(quit|exit)$/.test(line) &&
      !console.simulation.snapshot.choices.some(({ event }) => event === line)
    )
      break;
    busy = true;
    if (line !== '' && !line.startsWith('--')) await console.attempt(() => console.execute(line));
    busy = false;
    if (open) lines.prompt();
  }
  lines.close();
  process.stdin.destroy();
}
