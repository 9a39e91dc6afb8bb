// What both ends must agree on about a command's `Handling`.
import { encodeMessage } from './codec.js';
import { crc32 } from './crc32.js';
import type { Action, MessageOf } from './messages.js';

/** The reason of a command that was withdrawn before it arrived. */
export const WITHDRAWN = 'withdrawn before it had taken effect';
/** The reason that flight software which knows nothing of withdrawals gives for one. */
export const NO_MODE = 'name a mode: idle, navigate or safe';

export function digestOf(action: Action): number {
  return crc32(encodeMessage({ type: 'command', id: '', action }));
}

/** A query changes nothing, so it needs no place in the order and can run any number of times. */
export function isQuery({ type }: Action): boolean {
  return type === 'listTables' || type === 'dumpTable';
}

/** Asks what has become of a command, and makes sure that it will not run if it has not yet. */
export function withdrawalOf(id: string, action: Action): MessageOf<'command'> {
  const handling = { digest: digestOf(action), follows: [], withdraw: true, unsavedBy: '' };
  return { type: 'command', id, action: { type: 'setMode', mode: 'unspecified' }, handling };
}
