/** The entry point of the thread that turns DOT into SVG, with Graphviz compiled to WebAssembly. */
import { parentPort, workerData } from 'node:worker_threads';
import { instance } from '@viz-js/viz';

// These bound the passes that can take minutes on a dense graph.
const graphAttributes = { nslimit: 4, nslimit1: 4, mclimit: 0.5 };
parentPort!.postMessage(
  (await instance()).renderString(workerData as string, { format: 'svg', graphAttributes }),
);
