/** The entry point of a thread that holds a share of each search. */
import { workerData } from 'node:worker_threads';
import { serve } from './coordinator.js';
import { shareMemoryAmong } from '../../budget/memory.js';
import { ThreadTransport, declareLost, type Endpoint } from './threads.js';

try {
  shareMemoryAmong((workerData as Endpoint).size);
  serve(new ThreadTransport(workerData as Endpoint));
} finally {
  declareLost(workerData as Endpoint);
}
