/** Long executions for the solver: random runs of a store-buffer machine, with distinct values, grouped by thread. */
export interface ExecutionShape {
  /** Under `sc` the buffers drain at once. `itanium` adds acquires and releases. */
  readonly model: string;
  readonly threads: number;
  readonly length: number;
  /** Whether one thread sees another's flag and then misses the data written before it. */
  readonly planted?: boolean;
}

const ADDRESSES = 16;

export function longExecution({ model, threads, length, planted }: ExecutionShape): string {
  let seed = 1;
  const random = (count: number): number =>
    Math.floor(((seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff) * count);
  const memory = new Array<number>(ADDRESSES).fill(0);
  const buffers = Array.from({ length: threads }, (): [address: number, value: number][] => []);
  const lines = buffers.map((): string[] => []);
  let values = 0;
  const drain = (p: number, count = Infinity): void =>
    buffers[p].splice(0, count).forEach(([a, v]) => (memory[a] = v));
  const write = (p: number, a: number, isRelease: boolean): number => {
    buffers[p].push([a, ++values]);
    lines[p].push(`${isRelease ? 'Wrel' : 'W'}.${p}.${a}.${values}`);
    if (model === 'sc' || isRelease) drain(p);
    return values;
  };

  for (let count = 0; count < length - (planted ? 5 : 0); count++) {
    const p = random(threads);
    const a = random(ADDRESSES);
    const isOrdered = model === 'itanium' && random(4) === 0;
    if (random(2) === 0) write(p, a, isOrdered);
    else
      lines[p].push(
        `${isOrdered ? 'Racq' : 'R'}.${p}.${a}.${buffers[p].findLast(([b]) => b === a)?.[1] ?? memory[a]}`,
      );
    if (random(3) > 0) drain(random(threads), 1);
    if (planted && count === length >> 1) {
      const [stale, , flag] = [0, 0, 1].map((address) =>
        write(0, address, model === 'itanium' && address === 1),
      );
      lines[1].push(`${model === 'itanium' ? 'Racq' : 'R'}.1.1.${flag}`, `R.1.0.${stale}`);
      drain(0);
    }
  }
  return lines.map((line) => line.join(' ')).join('\n');
}
