import { charge, poll } from './interrupts.js';

export interface Components {
  readonly count: number;
  /** For each vertex. A component's number is above those of all that it can reach. */
  readonly of: Int32Array;
}

/**
 * Strongly connected components, by Tarjan's algorithm with its own stack. Vertex v has the edges numbered
 * starts[v] up to starts[v + 1], and `target` answers -1 for an edge that is to be ignored.
 */
export function stronglyConnected(
  starts: ArrayLike<number>,
  target: (edge: number, from: number) => number,
): Components {
  const size = starts.length - 1;
  charge(starts[size] / 4);
  const of = new Int32Array(size).fill(-1);
  const [low, order, cursor, path, open] = Array.from({ length: 5 }, () => new Int32Array(size));
  let count = 0;
  let visited = 0;
  let depth = 0;
  let opened = 0;
  const enter = (vertex: number): void => {
    poll();
    low[vertex] = order[vertex] = ++visited;
    cursor[vertex] = starts[vertex];
    path[depth++] = open[opened++] = vertex;
  };
  for (let root = 0; root < size; root++) {
    if (order[root] === 0) enter(root);
    while (depth > 0) {
      const vertex = path[depth - 1];
      if (cursor[vertex] < starts[vertex + 1]) {
        const next = target(cursor[vertex]++, vertex);
        if (next < 0) continue;
        if (order[next] === 0) enter(next);
        else if (of[next] < 0 && order[next] < low[vertex]) low[vertex] = order[next];
        continue;
      }
      if (low[vertex] === order[vertex]) {
        while (of[vertex] < 0) of[open[--opened]] = count;
        count++;
      }
      if (--depth > 0 && low[vertex] < low[path[depth - 1]]) low[path[depth - 1]] = low[vertex];
    }
  }
  return { count, of };
}

/** The same for a small graph of objects. Each group comes after all that it can reach. */
export function groupsOf<T>(vertices: readonly T[], successors: (vertex: T) => Iterable<T>): T[][] {
  const numbers = new Map(vertices.map((vertex, i) => [vertex, i]));
  const targets: number[] = [];
  const starts = [0];
  for (const vertex of vertices) {
    for (const next of successors(vertex)) targets.push(numbers.get(next) ?? -1);
    starts.push(targets.length);
  }
  const { count, of } = stronglyConnected(starts, (edge) => targets[edge]);
  const groups = Array.from({ length: count }, (): T[] => []);
  vertices.forEach((vertex, i) => groups[of[i]].push(vertex));
  return groups;
}
