/** Calls a component by what stays fixed: `Cache(1, 1)`, for one that starts as `Cache(1, 1, I, 0)`. */
import { Operation } from '../semantics/operation.js';
import type { Process } from '../semantics/process.js';
import { Call, showCall } from '../semantics/sequential.js';
import { textOf } from '../syntax/source.js';
import type { Binding, Clause, Expression, Pattern } from '../syntax/tree.js';
import { nodesIn } from '../syntax/walk.js';

/** The call that a component is known by. */
export function roleOf(state: Process): Process {
  return (
    state.role ??
    state.alias ??
    (state instanceof Operation && state.operands.length === 1 ? roleOf(state.operands[0]) : state)
  );
}

export function fixedNameOf(state: Process): string {
  const role = roleOf(state);
  if (!(role instanceof Call) || role.site.name === undefined) return role.show();
  const { site, frame, args } = role;
  const isFixed = fixedParameters(site.written);
  const marks = [...isFixed];
  const groups = site.groups.map((count) => marks.splice(0, count).filter(Boolean).length).filter(Boolean);
  return showCall(
    { ...site, groups },
    frame,
    args.filter((_, i) => isFixed[i]),
  );
}

type Clauses = readonly Clause[];

interface Application {
  readonly callee: Clauses;
  readonly args: Expression[];
}

/** The calls in a piece of the tree that give a function of the script all its arguments. */
function applicationsIn(root: Clause): Application[] {
  return nodesIn('apply', root.body).flatMap((call) => {
    const args: Expression[] = [];
    let e: Expression = call;
    for (; e.kind === 'apply'; e = e.callee) args.unshift(...e.args);
    const definition = e.kind === 'name' ? e.binding?.definition : undefined;
    if (definition?.kind !== 'function') return [];
    const callee = definition.clauses;
    return args.length === callee[0].parameters.flat().length ? { callee, args } : [];
  });
}

const VARIES = -1;
const known = new WeakMap<Clauses, boolean[]>();
const squeezed = ({ at }: Pattern | Expression): string => textOf(at).replace(/\s/g, '');

/**
 * A parameter is fixed if every way back to the definition, through any others, hands it on unchanged. So for each
 * parameter of each definition on the way, this finds which of the first one's it always holds.
 */
function fixedParameters(root: Clauses): boolean[] {
  if (known.has(root)) return known.get(root)!;
  const own = root[0].parameters.flat().map((_, i) => i);
  const holds = new Map<Clauses, number[]>([[root, own]]);
  const variables = new Map<Binding, number>();
  const isFixed = own.map(() => true);
  const pending = new Set(own.length > 0 ? [root] : []);
  for (const clauses of pending) {
    pending.delete(clauses);
    const origins = holds.get(clauses)!;
    for (const clause of clauses) {
      const patterns = clause.parameters.flat();
      patterns.forEach((pattern, i) => {
        if (pattern.kind === 'name' && pattern.binding?.kind === 'parameter')
          variables.set(pattern.binding, origins[i]);
      });
      const originOf = (arg: Expression, position: number): number => {
        if (arg.kind === 'name' && arg.binding?.kind === 'parameter')
          return variables.get(arg.binding) ?? VARIES;
        return patterns[position] && squeezed(patterns[position]) === squeezed(arg)
          ? origins[position]
          : VARIES;
      };
      for (const { callee, args } of applicationsIn(clause)) {
        const given = args.map(originOf);
        if (callee === root) given.forEach((origin, i) => (isFixed[i] &&= origin === i));
        else {
          const before = holds.get(callee);
          const after = given.map((origin, i) => (!before || before[i] === origin ? origin : VARIES));
          if (String(before) !== String(after)) pending.add(callee);
          holds.set(callee, after);
        }
      }
    }
  }
  known.set(root, isFixed);
  return isFixed;
}
