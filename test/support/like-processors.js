/** Random memories in which one processor may be treated differently from the rest, in a way that breaks consistency. */
import fc from 'fast-check';

export const ODDITIES = ['node', 'memory', 'start', 'alphabet', 'renaming'];

export const likeProcessors = fc.record({
  size: fc.constantFrom(3, 4),
  isBuffered: fc.boolean(),
  isCached: fc.boolean(),
  oddity: fc.oneof(fc.constant(''), { weight: 3, arbitrary: fc.constantFrom(...ODDITIES) }),
  member: fc.nat(3),
});

export function likeProcessorsText({ size, isBuffered, isCached, oddity, member }) {
  const odd = (kind) => (oddity === kind ? 1 + (member % size) : 0);
  return `Cpu = {1..${size}}
channel R, W, commit, load : Cpu.{0}.{0, 1}
Idle(p) = W.p.0?v -> ${isBuffered ? 'commit.p.0.v -> ' : ''}Idle(p) [] load.p.0?v -> Holding(p, v)
Holding(p, v) = R.p.0!(if p == ${odd('node')} then 0 else v) -> ${isCached ? '(Holding(p, v) [] Idle(p))' : 'Idle(p)'}
Memory(v) = load?p!0!(if p == ${odd('memory')} then 0 else v) -> Memory(v) [] ${isBuffered ? 'commit' : 'W'}?_!0?w -> Memory(w)
Nodes = ||| p : Cpu @ if p == ${odd('start')} then Holding(p, 1) else Idle(p)
Joined = Nodes [| diff({| load, ${isBuffered ? 'commit' : 'W'} |}, {load.p.0.1 | p <- Cpu, p == ${odd('alphabet')}}) |] Memory(0)
System = Joined [[R.p.0.0 <- R.p.0.(if p == ${odd('renaming')} then 1 else 0) | p <- Cpu]]
assert System :[sequentially consistent]: (R, W)
`;
}
