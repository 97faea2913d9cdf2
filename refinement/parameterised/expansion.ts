/** Takes every step that a view allows: those of its own nodes, of its context, and of outsiders. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { groupBy } from '../../csp/base/grouping.js';
import { charge } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { COSTS } from '../scheduler/weights.js';
import type { Outsiders, OutsiderOffers, Remainder } from './outsiders.js';
import { combinations, FRESH, NO_COLOUR, rowOf, type SkeletonRow, type Skeletons } from './rows.js';
import { FIRST_NEW, type LocalState, NOBODY, permutationsOf, type NodeScene, type Scenes } from './scenes.js';
import { type LocalStep, mayRefuse, outcomesOf, stepOf, type Surroundings } from './steps.js';
import { type RulePart, SHARED } from './synchronisations.js';
import type { GenericSystem, SystemRule } from './system.js';

const OUTSIDER = path('every size: a step by an outsider');
const ADOPTED = path('every size: an outsider kept as a context');

/** A rule with an identity for each variable. */
export interface RuleInstance {
  readonly rule: SystemRule;
  readonly values: readonly number[];
}

/** Thrown when a view may break the claim. That proves nothing, since no size need have such a view. */
export class Alarm {
  constructor(
    readonly step: RuleInstance,
    /** The place of the monitor that refuses the step, or the fault that the step meets. It is absent if no monitor has the event. */
    readonly cause?: number | ScriptError,
  ) {}
}

/** What all expansions of one search share. */
export interface ViewSpace {
  readonly system: GenericSystem;
  readonly scenes: Scenes;
  readonly outsiders: Outsiders;
  readonly hasContexts: boolean;
  /** Takes a scene that a step leads to, with the position of its context if it has one. */
  reach(scene: NodeScene, context: number | undefined, step: RuleInstance): void;
}

/** The nodes that are ready to be the first outsider of a step, and have the same colours. */
interface Candidates {
  readonly node: number;
  readonly colours: Int32Array;
  readonly descriptions: readonly Map<number, Set<number>>[];
}

export class Expansion implements Surroundings {
  readonly sortCount: number;
  readonly skeletons: Skeletons;
  /** The nodes of the step at hand, which may have an outsider among them. */
  nodes: readonly number[];
  private readonly system: GenericSystem;
  private readonly scenes: Scenes;
  private readonly outsiders: Outsiders;
  private readonly k: number;
  private readonly rows: (SkeletonRow | undefined)[];
  /** For each node of the view, the rest of the view in each order. */
  private readonly remainders: Remainder[][];
  /** By sort, the identities that the scene holds. */
  private readonly identities: number[][];
  private readonly presences = new Map<number, boolean>();
  private instance!: RuleInstance;
  private steps: readonly LocalStep[] = [];

  constructor(
    private readonly space: ViewSpace,
    private readonly view: number,
    private readonly scene: NodeScene,
  ) {
    const { system, scenes } = space;
    const { sorts, skeletons } = system.network.family;
    this.system = system;
    this.scenes = scenes;
    this.outsiders = space.outsiders;
    this.k = scenes.k;
    this.sortCount = sorts.length;
    this.skeletons = skeletons;
    this.nodes = scene.nodes;
    this.rows = scene.locals.map((local, place) => local && rowOf(scenes.kindAt(place), local.skeleton));
    this.rows.forEach((row, place) => row && system.note(scenes.kindAt(place), row));
    system.update();
    const positions = [...Array(this.k).keys()];
    this.remainders = positions.map((left) =>
      permutationsOf(positions.filter((each) => each !== left)).map((order) => ({
        id: scenes.project(scene, order),
        identities: [...scenes.renamed],
      })),
    );
    const held = new Set([...scene.nodes, ...scene.locals.flatMap((local) => local?.slots ?? [])]);
    held.delete(NOBODY);
    this.identities = sorts.map((_, sort) => [...held].filter((each) => each % sorts.length === sort));
  }

  run(): void {
    this.publishColours();
    for (const rule of this.system.rules) {
      if (rule.parts.every((part) => this.mayOffer(part))) this.assign(rule, []);
    }
  }

  choices(): number[] {
    const most = this.steps.reduce(
      (sum, { fresh, moves }) => sum + Math.max(0, ...moves.map((move) => move.fresh.length - fresh.length)),
      0,
    );
    const first = FIRST_NEW + this.instance.values.length;
    const unseen = this.identities.flatMap((_, sort) =>
      Array.from({ length: most }, (_, i) => this.scenes.identity(sort, first + i)),
    );
    return [...new Set([...this.identities.flat(), ...this.instance.values, ...unseen])];
  }

  mayBePresent(place: number, colour: number, sort: number): boolean {
    if (!this.isPublished(place, colour) || sort !== this.system.nodeSort) return true;
    const key = colour * this.system.shared.length + place;
    if (!this.presences.has(key))
      this.presences.set(
        key,
        this.remainders.every(([rest]) =>
          this.outsiders.read(this.outsiders.keyOf(rest, ~place, colour, []), this.view),
        ),
      );
    return this.presences.get(key)!;
  }

  /** Whether views tell each other of the nodes that have some colour in a component. */
  private isPublished(place: number, colour: number): boolean {
    return place < this.system.shared.length && colour >= this.sortCount;
  }

  private publishColours(): void {
    const { outsiders, scene } = this;
    this.remainders.forEach((orders, position) => {
      for (const place of this.system.shared.keys()) {
        const colour = scene.locals[place]!.colours[position];
        if (this.isPublished(place, colour))
          for (const rest of orders) outsiders.publish(outsiders.keyOf(rest, ~place, colour, []), 0, 0, []);
      }
    });
  }

  private mayOffer({ kind, owner, template }: RulePart): boolean {
    return owner !== SHARED || this.system.shared[kind].isMonitor || this.rows[kind]!.templates.has(template);
  }

  /** Gives each variable an identity that the scene holds, or a new one. */
  private assign(rule: SystemRule, values: number[]): void {
    if (values.length === rule.sorts.length) return this.take({ rule, values });
    const sort = rule.sorts[values.length];
    const isBound = rule.isPrivate && values.length === rule.actors[0];
    for (const identity of this.identities[sort])
      if (!values.includes(identity) && (!isBound || this.scene.nodes.includes(identity)))
        this.assign(rule, [...values, identity]);
    if (!isBound) this.assign(rule, [...values, this.scenes.identity(sort, FIRST_NEW + values.length)]);
  }

  private take(instance: RuleInstance): void {
    const { rule, values } = instance;
    const { nodes } = this.scene;
    charge(COSTS.viewRule);
    const steps = this.stepsOf(instance);
    if (!steps) return;
    this.instance = instance;
    this.steps = steps;
    const positions = rule.actors.map((actor) => nodes.indexOf(values[actor]));
    if (!rule.isPrivate)
      positions.forEach(
        (position, i) => position >= 0 && position < this.k && this.publish(rule.actors[i], position),
      );
    if (rule.isForbidden ? !this.isDesignated() : steps.length === 0) return;

    let candidates: Candidates[] | undefined;
    for (const [i, actor] of rule.actors.entries()) {
      if (positions[i] >= 0 && (positions[i] < this.k || rule.isPrivate)) continue;
      const ready = this.readyFor(actor);
      if (!ready || (positions[i] === this.k && !this.isContextAmong(ready))) return;
      if (positions[i] < 0) candidates ??= this.candidatesAmong(ready, values[actor]);
    }
    if (!candidates) this.fire();
    else for (const each of candidates) this.fire(each);
  }

  /** The parts of the scene in a rule, unless one of the network's cannot do its part. */
  private stepsOf({ rule, values }: RuleInstance): LocalStep[] | undefined {
    const { scenes, rows } = this;
    const { nodes, locals } = this.scene;
    const steps: LocalStep[] = [];
    const join = (place: number, part: RulePart, itself: number): boolean => {
      if (!locals[place]) return true;
      const step = stepOf(place, locals[place], rows[place]!, part, values, itself);
      steps.push(step);
      return step.moves.length > 0 || scenes.kindAt(place).isMonitor;
    };
    for (const part of rule.parts) {
      const position = part.owner === SHARED ? 0 : nodes.indexOf(values[part.owner]);
      const place = part.owner === SHARED ? part.kind : scenes.placeOf(position, part.kind);
      if (position >= 0 && !join(place, part, NOBODY)) return undefined;
    }
    for (let position = 0; position < nodes.length; position++) {
      if (nodes[position] === NOBODY || values.includes(nodes[position])) continue;
      if (!rule.others?.every((part) => join(scenes.placeOf(position, part.kind), part, nodes[position])))
        return undefined;
    }
    return steps;
  }

  private componentsAt(position: number): LocalState[] {
    const first = this.scenes.placeOf(position, 0);
    return this.scene.locals.slice(first, first + this.scenes.working) as LocalState[];
  }

  /** With one node in a view, nothing is gained by comparing skeletons. */
  private signatureAt(position: number): number {
    const colours = this.system.shared.map((_, place) => this.scene.locals[place]!.colours[position]);
    const skeletons = this.k > 1 ? this.componentsAt(position).map(({ skeleton }) => skeleton.id) : [];
    return this.outsiders.number([...colours, ...skeletons]);
  }

  private publish(actor: number, position: number): void {
    const { outsiders, instance } = this;
    const { rule, values } = instance;
    const signature = this.signatureAt(position);
    const components = this.space.hasContexts ? this.componentsAt(position) : [];
    const options = components.map((local, kind): Omit<LocalState, 'colours'>[] => {
      const step = this.steps.find(({ place }) => place === this.scenes.placeOf(position, kind));
      if (!step) return [local];
      return step.moves.flatMap(({ target, sources }) => {
        const slots = sources.map((code) =>
          code < FRESH ? local.slots[code] : (step.fresh[code - FRESH] ?? NOBODY),
        );
        return target instanceof ScriptError ? [] : [{ skeleton: target, slots }];
      });
    });
    for (const rest of this.remainders[position])
      outsiders.publish(
        outsiders.keyOf(rest, rule.id, actor, values),
        signature,
        outsiders.describe(components, rest, values),
        combinations(options).map((after) => outsiders.describe(after, rest, values)),
      );
  }

  /** What is published beside each remainder, if there is something beside all. */
  private readyFor(actor: number): OutsiderOffers[] | undefined {
    const { outsiders, instance } = this;
    const all: OutsiderOffers[] = [];
    for (const [rest] of this.remainders) {
      const readiness = outsiders.read(
        outsiders.keyOf(rest, instance.rule.id, actor, instance.values),
        this.view,
      );
      if (!readiness) return undefined;
      all.push(readiness);
    }
    return all;
  }

  private isContextAmong(ready: readonly OutsiderOffers[]): boolean {
    const signature = this.signatureAt(this.k);
    return ready.every((readiness, i) => readiness.get(signature)?.has(this.describeContext(i)));
  }

  /** Describes the context as the actor of the step at hand, perhaps in place of an outsider. */
  private describeContext(left: number, outsider = NOBODY): number {
    const values = this.instance.values.map((each) => (each === outsider ? this.scene.nodes[this.k] : each));
    return this.outsiders.describe(this.componentsAt(this.k), this.remainders[left][0], values);
  }

  private candidatesAmong([first, ...others]: readonly OutsiderOffers[], node: number): Candidates[] {
    const coloursOf = (signature: number): Int32Array =>
      this.outsiders.listOf(signature).subarray(0, this.system.shared.length);
    const common = [...first.keys()].filter((signature) => others.every((each) => each.has(signature)));
    charge(2 * first.size);
    return Array.from(groupBy(common, (signature) => coloursOf(signature).join()).values(), (alike) => ({
      node,
      colours: coloursOf(alike[0]).slice(),
      descriptions: alike.map((signature) => first.get(signature)!),
    }));
  }

  /**
   * Whether this is a view in which to report a refusal. One view of each real violation is enough, so it is the one that holds
   * the monitor's own node, and as many of the rule's as fit.
   */
  private isDesignated(monitor = 0): boolean {
    const { nodes, locals } = this.scene;
    const { rule, values } = this.instance;
    const owner = monitor >= this.system.shared.length ? [locals[monitor]!.slots[0]] : [];
    const wanted = [...new Set([...owner, ...rule.nodes.map((each) => values[each])])].slice(0, this.k);
    return wanted.every((node) => nodes.includes(node) && nodes.indexOf(node) < this.k);
  }

  private fire(outsider?: Candidates): void {
    const { scene, scenes, steps, instance, k } = this;
    this.nodes = outsider ? [...scene.nodes, outsider.node] : scene.nodes;
    const locals = scene.locals.map((local, place) => {
      if (!outsider || place >= outsider.colours.length) return local;
      const { colours } = local!;
      return {
        ...local!,
        colours: [...colours.slice(0, k), colours[k] ?? NO_COLOUR, outsider.colours[place]],
      };
    });
    const outcomes = steps.map((step) => outcomesOf(locals[step.place]!, step, this));
    const isMonitor = (i: number): boolean => scenes.kindAt(steps[i].place).isMonitor;
    if (outcomes.some((each, i) => !isMonitor(i) && Array.isArray(each) && each.length === 0)) return;
    if (instance.rule.isForbidden) throw new Alarm(instance);
    steps.forEach((step, i) => {
      if (outcomes[i] instanceof ScriptError) throw new Alarm(instance, outcomes[i]);
      if (isMonitor(i) && this.isDesignated(step.place) && mayRefuse(locals[step.place]!, step, this))
        throw new Alarm(instance, step.place);
    });
    if (outsider) OUTSIDER.taken++;
    for (const targets of combinations(outcomes as LocalState[][])) {
      const next = [...locals];
      steps.forEach(({ place }, i) => (next[place] = targets[i]));
      this.arrive({ nodes: this.nodes, locals: next }, outsider);
    }
  }

  /** Chooses the context of a scene after a step. Any choice is sound, so long as there is one for each state of the outsider. */
  private arrive(scene: NodeScene, outsider?: Candidates): void {
    const { space, instance, k } = this;
    const isKept = scene.nodes[k] !== NOBODY && this.mayBlock(scene, k);
    if (!outsider || !space.hasContexts) return space.reach(scene, isKept ? k : undefined, instance);
    // An outsider that is just like the context takes its place, or else the old one would be left behind in its old state.
    const twin = isKept ? this.describeContext(0, outsider.node) : NOBODY;
    const afters = new Set<number>();
    let isOldKept = false;
    for (const befores of outsider.descriptions)
      for (const [before, some] of befores) {
        if (isKept && before !== twin) isOldKept = true;
        else for (const after of some) afters.add(after);
      }
    charge(4 * afters.size);
    const adopting: NodeScene[] = [];
    for (const after of afters) {
      const components = this.outsiders.described(after, this.remainders[0][0], instance.values);
      const locals = [...scene.locals];
      components?.forEach((local, kind) => (locals[this.scenes.placeOf(k + 1, kind)] = local));
      const adopted = { nodes: scene.nodes, locals };
      if (!components || !this.mayBlock(adopted, k + 1)) return space.reach(scene, undefined, instance);
      adopting.push(adopted);
    }
    if (isOldKept) space.reach(scene, k, instance);
    for (const adopted of adopting) space.reach(adopted, k + 1, instance);
    ADOPTED.taken += adopting.length;
  }

  /** Whether a node is worth keeping as a context: it is in a set that is tested, or refuses a broadcast that a new node follows. */
  private mayBlock({ locals }: NodeScene, position: number): boolean {
    const { shared, owned, broadcasts, network, nodeSort } = this.system;
    const isTested = network.family.sorts[nodeSort].tested !== 'none';
    if (
      shared.some(
        ({ isMonitor }, place) =>
          isTested && !isMonitor && locals[place]!.colours[position] >= this.sortCount,
      )
    )
      return true;
    return broadcasts.some((keys, kind) => {
      if (keys.size === 0) return false;
      const { moves } = rowOf(owned[kind], locals[this.scenes.placeOf(position, kind)]!.skeleton);
      const usual = rowOf(owned[kind], owned[kind].initial).moves;
      return [...keys].some((key) => usual.has(key) && !moves.has(key));
    });
  }
}
