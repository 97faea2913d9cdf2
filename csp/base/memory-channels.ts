/** What each channel of a memory carries, for the type checker and the checks to agree on. */

export const PROCESSOR = 0;
export const ADDRESS = 1;
export const VALUE = 2;

const ACCESS = [PROCESSOR, ADDRESS, VALUE];

/** For each role, the lists of fields that it may have. */
export const CHANNEL_SHAPES = {
  read: [ACCESS],
  write: [ACCESS],
  commit: [ACCESS],
  'read request': [[PROCESSOR, ADDRESS]],
  'read reply': [ACCESS],
  'write request': [ACCESS],
  'write reply': [[PROCESSOR, ADDRESS], ACCESS],
  atomic: [[...ACCESS, VALUE]],
  fence: [[PROCESSOR]],
};

export type ChannelRole = keyof typeof CHANNEL_SHAPES;

/** By the number of fields. */
const WORDS = [
  '',
  'a processor',
  'a processor and an address',
  'a processor, an address and a value',
  'a processor, an address, the old value and the new',
];

/** The start of a message about a channel of the wrong shape. */
export function demandOn(name: string, role: ChannelRole): string {
  const [shape, other] = CHANNEL_SHAPES[role];
  const form = shape.map((field) => ['Processor', 'Address', 'Value'][field]).join('.');
  const as = role.includes(' ') ? `, as a ${role},` : '';
  const declared = /^[\w']+$/.test(name) ? name : 'c';
  return `${name}${as} must carry ${WORDS[shape.length]}${other ? ', and may repeat the value' : ''}, as in channel ${declared} : ${form}`;
}
