/** Chooses between Intel's order of operands, the destination first, and AT&T's, once for a whole test. */
import { quote } from '../../../csp/syntax/quote.js';
import { lineOf } from '../../../csp/syntax/source.js';
import type { Names } from './names.js';
import { registerNamed } from './operands.js';
import { badLitmus } from './words.js';
import type { Instruction } from './x86.js';

export type OperandOrder = 'Intel' | 'AT&T';

const isConstant = (text: string): boolean => /^(\$\w*|\$?-?\d\w*)$/.test(text);

/** The order that something other than its brackets gives an instruction. */
function orderSpelt({ operands }: Instruction): OperandOrder | undefined {
  if (isConstant(operands[0])) return 'AT&T';
  if (isConstant(operands[1]) || operands.some((text) => /^[dq]wordptr/i.test(text))) return 'Intel';
  return operands.some((text) => text.includes('%')) ? 'AT&T' : undefined;
}

/** The order that an instruction must have, because herd would refuse it in the other. */
function orderShown(instruction: Instruction, usual: OperandOrder): OperandOrder | undefined {
  const spelt = orderSpelt(instruction);
  if (spelt) return spelt;
  const { operands } = instruction;
  for (const text of operands) {
    const [, inner] = /^\((.*)\)$/.exec(text) ?? [];
    if (inner && (usual === 'AT&T' || !registerNamed(inner))) return 'AT&T';
  }
  return usual === 'Intel' && operands.some((text) => text.startsWith('[')) ? 'Intel' : undefined;
}

/** The order of a test's operands: `usual`, which herd gives the architecture, unless an instruction shows the other. */
export function orderOf(
  instructions: readonly Instruction[],
  usual: OperandOrder,
  names: Names,
): OperandOrder {
  const ordered = instructions.filter(
    ({ name, operands }) => operands.length === 2 && name !== 'xchg' && name !== 'test',
  );
  const first = ordered.find((each) => orderShown(each, usual));
  const order = first ? orderShown(first, usual)! : usual;
  for (const instruction of ordered) {
    const { at, operands, suffix } = instruction;
    const shown = orderShown(instruction, usual);
    if (shown && shown !== order)
      throw badLitmus(
        `this is ${shown} syntax, but ${quote(first!.at)} on line ${lineOf(first!.at)} is ${order} syntax; a test has one order of operands`,
        at,
      );
    if (!shown && order === 'AT&T' && !suffix && operands.some((text) => text.startsWith('[')))
      names.warn(
        'operand-order',
        'this looks like Intel syntax, but an X86_64 test has the destination last, as in herd',
        at,
      );
  }
  if (order !== usual && !ordered.some(orderSpelt))
    names.warn(
      'operand-order',
      'an X86 test has the destination first, but these round brackets are AT&T syntax, so it is read last in the whole test; write [ ] for Intel syntax, or % before a register for AT&T',
      first!.at,
    );
  return order;
}
