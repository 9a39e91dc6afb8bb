import type { Action, TimingTable } from '../../proto/messages.js';
import type { WrittenAction } from './command-request.js';

/** `timedOut` and `cancelling` are not outcomes: the command may have run, and the flight software's answer will tell. */
export type Progress = 'sent' | 'timedOut' | 'cancelling' | 'accepted' | 'completed' | 'failed' | 'cancelled';

export interface CommandRecord {
  readonly id: string;
  readonly action: WrittenAction;
  readonly by: string;
  readonly state: Progress;
  readonly reason: string;
  readonly history: readonly { readonly state: Progress; readonly time: string }[];
  /** The answer to one of the last few dumps. */
  readonly table?: TimingTable;
}

export interface TrackedCommand extends Omit<CommandRecord, 'action' | 'table'> {
  readonly action: Action;
  /** A step of an upload, which is repeated until it is answered. */
  readonly persistent: boolean;
  /** The station had lost it, and learned of it from the flight software. It is only ever asked about. */
  readonly isRecovered?: boolean;
  /** A later command may have left since it timed out, so it must never be sent again. */
  readonly isWithdrawn?: boolean;
}

/** The reason of a command that had timed out, and was closed so that a later one could not be followed by it. */
export const OVERTAKEN = 'it had not taken effect when a later command was given; give it again if it is still wanted';

export function isOver({ state }: Pick<CommandRecord, 'state'>): boolean {
  return state === 'completed' || state === 'failed' || state === 'cancelled';
}

export function isUnanswered({ state }: Pick<CommandRecord, 'state'>): boolean {
  return state === 'sent' || state === 'timedOut' || state === 'cancelling';
}

/** An activation for later stays accepted until its time comes. */
export function isDeferred({ state, action }: TrackedCommand): boolean {
  return state === 'accepted' && action.type === 'activateTable' && action.at !== undefined;
}
