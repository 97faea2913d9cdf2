/** The entry point of a thread that holds a share of each search. */
import { workerData } from 'node:worker_threads';
import { serve } from './crew.js';
import { shareMemoryAmong } from './memory.js';
import { ThreadLink, declareLost, type Seat } from './threads.js';

try {
  shareMemoryAmong((workerData as Seat).size);
  serve(new ThreadLink(workerData as Seat));
} finally {
  declareLost(workerData as Seat);
}
