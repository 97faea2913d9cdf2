import test from 'ava';
import { simulate } from '../../dist/csp/simulation/simulation.js';
import { Source } from '../../dist/csp/syntax/source.js';
import { readExecution } from '../../dist/refinement/executions/execution-file.js';
import { witnessFor } from '../../dist/refinement/executions/verdicts.js';
import { countOf } from '../support/samples.js';
import { model, open, resources } from '../support/scripts.js';

/** A read stands where it was asked for, and one that was never answered is left out. */
function executionOf(trace) {
  const ops = [];
  for (const event of trace) {
    const asked = event.startsWith('R') ? ops.indexOf(event.replace('R', 'ask').replace(/\.\d+$/, '')) : -1;
    if (asked >= 0) ops[asked] = event;
    else ops.push(event);
  }
  return readExecution(new Source('trace', ops.filter((event) => !event.startsWith('ask')).join(' ')));
}

test("each machine's traces are allowed by its model, and some are not by a stronger one", async (t) => {
  const script = `include "${model('memory-models/machines.inc')}"
    -- Each write has a value of its own, which makes a wrong read easy to see.
    Fresh(v) = v < D & W?p?a!v -> Fresh(v + 1)
    Tested(machine) = Outside(machine [| {| W |} |] Fresh(1))`;
  const { checker } = open(script, { set: { D: '6', K: '3' } });
  const machines = {
    Serial: 'sc',
    InOrder: 'sc',
    Tso: 'tso sc',
    Pso: 'pso tso',
    Alpha92: 'alpha pso',
    Alpha: 'alpha pso',
    Coherence: 'coherence alpha',
    EagerCoherence: 'coherence alpha',
    Pram: 'pram coherence',
  };
  for (const [machine, models] of Object.entries(machines)) {
    const [own, stronger] = models.split(' ');
    const process = `Tested(${machine})`;
    const simulation = await simulate(
      process,
      async (request) => checker.simulate(resources(), process, request).value,
    );
    let isWeaker = !stronger;
    for (let seed = 0; seed < countOf([4, 36]) || (!isWeaker && seed < 1000); seed++) {
      await simulation.goTo(0);
      const { trace } = await simulation.random(30, seed);
      t.truthy(witnessFor(own, executionOf(trace)), `${machine}: ${trace}`);
      isWeaker ||= !witnessFor(stronger, executionOf(trace));
    }
    t.true(isWeaker, machine);
  }
});
