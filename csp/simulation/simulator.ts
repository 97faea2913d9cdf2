/** Answers the requests of a simulation of one process. */
import { OBSERVATIONS, observationOf, type Observation } from '../evaluator/observation.js';
import type { Program } from '../program/program.js';
import { eventNumber } from '../semantics/events.js';
import { asProcess, start } from '../semantics/process.js';
import type { Expression } from '../syntax/tree.js';
import { PROC } from '../types/type.js';
import type { SimulationReply, SimulationRequest } from './protocol.js';
import { SimulatedRun } from './walk.js';

export class Simulator {
  private readonly expression: Expression;
  private readonly usual: Observation;
  private readonly walks = new Map<Observation, SimulatedRun>();

  constructor(
    private readonly program: Program,
    readonly process: string,
  ) {
    this.expression = program.expression(process, 'process', PROC);
    this.usual = observationOf(this.expression);
  }

  answer(request: SimulationRequest): SimulationReply {
    const { action, skipHidden, observation = this.usual } = request;
    if (action.kind !== 'replay') return this.walkFor(observation).answer(request);
    // A counterexample to LTL or under tau priority has steps that the process's short forms leave out.
    for (const closer of action.steps ? OBSERVATIONS.slice(OBSERVATIONS.indexOf(this.usual)) : []) {
      const followed = this.walkFor(closer).follow(action.steps!, skipHidden);
      if (followed)
        return { ...followed.reply, replayed: { observation: closer, skipped: followed.skipped } };
    }
    return this.walkFor(this.usual).answer({ ...request, branches: [], position: 0 });
  }

  private walkFor(observation: Observation): SimulatedRun {
    let walk = this.walks.get(observation);
    if (!walk) {
      const evaluator = this.program.evaluatorFor(observation);
      const initial = evaluator.evaluate(this.expression, (value) => start(asProcess(value)));
      walk = new SimulatedRun(initial, (text) =>
        evaluator.evaluate(this.program.expression(text, 'event'), eventNumber),
      );
      this.walks.set(observation, walk);
    }
    return walk;
  }
}
