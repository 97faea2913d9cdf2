/** The entry point of the process that turns DOT into SVG, with Graphviz compiled to WebAssembly. */
import { text } from 'node:stream/consumers';
import { instance } from '@viz-js/viz';

// These bound the passes that can take minutes on a dense graph.
const graphAttributes = { nslimit: 4, nslimit1: 4, mclimit: 0.5 };
const [dot, graphviz] = await Promise.all([text(process.stdin), instance()]);
process.stdout.write(graphviz.renderString(dot, { format: 'svg', graphAttributes }));
