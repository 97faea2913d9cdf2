/** The few calls of MPI that a search needs, made through koffi. Any one thread of the process may make them at a time. */
import modules from 'node:module';
import { ScriptError } from '../../../csp/base/diagnostic.js';
import { LostWorker } from '../../budget/halt.js';
import { StableBlock, type Allocator } from './stable-memory.js';

type Foreign = (...args: unknown[]) => number;

interface Library {
  func(name: string, result: string, parameters: string[]): Foreign;
  symbol(name: string): unknown;
}

interface Koffi extends Allocator {
  load(file: string, options: object): Library;
}

/** MPICH's handles are fixed integers, and Intel MPI, MVAPICH and Cray MPI share them. Open MPI's are addresses. */
const MPICH = {
  files: ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'],
  world: 0x44000000,
  byte: 0x4c00010d,
};
const OPEN_MPI = {
  files: ['libmpi.so.40', 'libmpi.40.dylib'],
  world: 'ompi_mpi_comm_world',
  byte: 'ompi_mpi_byte',
};
const THREAD_SERIALIZED = 2;
/** How long a wait spins before it sleeps. Ranks may outnumber cores, and wait long while the coordinator works alone. */
const SPINNING_MS = 0.5;
const LONGEST_NAP_MS = 2;

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function openKoffi(): Koffi {
  const koffi = attempt(() => modules.createRequire(import.meta.url)('koffi') as Koffi);
  if (!koffi)
    throw new ScriptError(
      'no-mpi',
      '--mpi needs the optional package koffi: install cspmc again without --omit=optional',
    );
  return koffi;
}

function openLibrary(koffi: Koffi): Library {
  // With UCX's hooks on memory calls, about one Node process in a hundred crashes soon after it loads the library.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const given = process.env.CSPMC_MPI_LIBRARY;
  // The library must be the launcher's own.
  const files = given
    ? [given]
    : (process.env.OMPI_COMM_WORLD_SIZE ? [OPEN_MPI] : [MPICH, OPEN_MPI]).flatMap(({ files }) => files);
  for (const file of files) {
    const library = attempt(() => koffi.load(file, { global: true }));
    if (library && attempt(() => library.func('MPI_Finalize', 'int', []))) return library;
  }
  throw new ScriptError(
    'no-mpi',
    `--mpi found no MPI library (it tried ${files.join(', ')}): install MPICH, on Debian with apt-get install mpich, or set CSPMC_MPI_LIBRARY`,
  );
}

/** The MPI library. Each collective is started and then polled. Sizes and offsets are in bytes. */
export class Mpi {
  private readonly koffi = openKoffi();
  private readonly library = openLibrary(this.koffi);
  private readonly functions = new Map<string, Foreign>();
  private readonly world: unknown;
  private readonly byte: unknown;
  private readonly handle: string;
  /** A block of memory for each place in a list of arguments. */
  private readonly blocks: StableBlock[] = [];
  private readonly request = new Int32Array(2);
  private readonly answer = new Int32Array(1);
  private readonly status = new Int32Array(16);
  private readonly alarm = new Int32Array(new SharedArrayBuffer(4));

  constructor() {
    const [world, byte] = [OPEN_MPI.world, OPEN_MPI.byte].map((name) =>
      attempt(() => this.library.symbol(name)),
    );
    [this.world, this.byte, this.handle] = world ? [world, byte, 'void *'] : [MPICH.world, MPICH.byte, 'int'];
  }

  start(): void {
    this.call('Init_thread', 'ppip', null, null, THREAD_SERIALIZED, this.answer);
    if (this.answer[0] < THREAD_SERIALIZED)
      throw new ScriptError('no-mpi', 'this MPI library cannot be called from threads');
  }

  finish(): void {
    this.call('Finalize', '');
  }

  /** Ends every rank. */
  abort(status: number): void {
    this.call('Abort', 'hi', this.world, status);
  }

  ask(what: 'rank' | 'size'): number {
    this.call(`Comm_${what}`, 'hp', this.world, this.answer);
    return this.answer[0];
  }

  /** Sends data from rank 0 to every rank. */
  broadcast(data: ArrayBufferView, isSender: boolean): void {
    this.collective('Ibcast', isSender ? 'sihi' : 'rihi', data, data.byteLength, this.byte, 0);
  }

  /** Sends each rank an equal part. */
  allToAll(sent: Int32Array, received: Int32Array, size: number): void {
    this.collective('Ialltoall', 'sihrih', sent, size, this.byte, received, size, this.byte);
  }

  allToAllOf(
    sent: ArrayBufferView,
    sizesOut: Int32Array,
    received: ArrayBufferView,
    sizesIn: Int32Array,
  ): void {
    const [offsetsOut, offsetsIn] = [sizesOut, sizesIn].map((sizes) => {
      let total = 0;
      return sizes.map((size) => (total += size) - size);
    });
    this.collective(
      'Ialltoallv',
      'ssshrssh',
      sent,
      sizesOut,
      offsetsOut,
      this.byte,
      received,
      sizesIn,
      offsetsIn,
      this.byte,
    );
  }

  /** Runs a collective to its end. Until then MPI goes on using the arguments that the form marks as sent or received. */
  private collective(name: string, form: string, ...args: unknown[]): void {
    const { blocks } = this;
    const passed = args.map((arg, i) =>
      ArrayBuffer.isView(arg) ? (blocks[i] ??= new StableBlock(this.koffi)).hold(arg, form[i] === 's') : arg,
    );
    this.call(name, `${form}hp`, ...passed, this.world, this.request);
    this.wait();
    for (const [i, arg] of args.entries())
      if (ArrayBuffer.isView(arg)) blocks[i].release(form[i] === 'r' ? arg : undefined);
  }

  private wait(): void {
    for (const started = performance.now(); ;) {
      this.call('Test', 'ppp', this.request, this.answer, this.status);
      if (this.answer[0] !== 0) return;
      const waited = performance.now() - started;
      if (waited > SPINNING_MS) Atomics.wait(this.alarm, 0, 0, Math.min(waited / 32, LONGEST_NAP_MS));
    }
  }

  /**
   * Calls an MPI function. The form has a letter for each parameter: `i` for an integer, `h` for a handle, any other for a
   * pointer.
   */
  private call(name: string, form: string, ...args: unknown[]): void {
    if (!this.functions.has(name)) {
      const types = [...form].map((letter) =>
        letter === 'h' ? this.handle : letter === 'i' ? 'int' : 'void *',
      );
      this.functions.set(name, this.library.func(`MPI_${name}`, 'int', types));
    }
    const code = this.functions.get(name)!(...args);
    if (code !== 0) throw new LostWorker(`MPI_${name} failed with code ${code}, so there is no verdict`);
  }
}
