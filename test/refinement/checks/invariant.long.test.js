import test from 'ava';
import { INVARIANT_PROPERTIES, outcomes } from '../../support/invariant-properties.js';
import { holds } from '../../support/processes.js';
import { check, cspmc } from '../../support/scripts.js';
import { pathsMissedBy } from '../../support/tuning.js';

const [property] = INVARIANT_PROPERTIES;

test(property.name, (t) => {
  t.deepEqual(
    pathsMissedBy(['invariant'], () => holds(t, property)),
    [],
  );
  for (const outcome of ['explicit pass', 'explicit fail', 'symbolic pass', 'symbolic fail'])
    t.true(outcomes.get(outcome) >= 5, `${outcome}: ${outcomes.get(outcome)}`);
});

const USERS = `channel enter, leave : {1, 2}
User(i, isIn) = if isIn then leave.i -> User(i, false) else enter.i -> User(i, true)
System = User(1, false) ||| User(2, false)
assert System :[invariant]: \\ s @ card(inter(s, {| leave |})) < 2
`;

test('a broken invariant shows what is on offer, and the state of each component', (t) => {
  const { status, stdout } = cspmc(['check', '-'], { input: USERS });
  t.is(status, 1);
  t.regex(stdout, /on offer, \{leave\.1, leave\.2\}/);
  t.regex(stdout, /At the end:[^]*User\(1, true\)[^]*User\(2, true\)/);
});

test('a fault in the predicate is an error only in a reachable state', (t) => {
  const script = (process) => `channel a, b\nassert ${process} :[invariant]: \\ s @ 1 / card(s) >= 0`;
  for (const engine of ['explicit', 'symbolic']) {
    t.like(check(script('(a -> STOP) ||| STOP'), { engine })[0], {
      verdict: 'error',
      error: { line: 2, trace: ['a'] },
    });
    t.is(check(script('RUN({a}) [| {b} |] (b -> STOP)'), { engine })[0].verdict, 'pass');
  }
});
