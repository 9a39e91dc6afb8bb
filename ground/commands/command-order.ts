// What to send so that operators' commands take effect in the order given, whatever is lost or repeated on the way.
import { isQuery } from '../../proto/command-handling.js';
import { BY_STATION } from '../station-ports.js';
import { OVERTAKEN, type TrackedCommand, isUnanswered } from './tracked-command.js';

export interface Dispatch {
  readonly command: TrackedCommand;
  /** The ids of the unanswered commands before it. Left out if it is to be withdrawn instead. */
  readonly follows?: readonly string[];
}

/** A renewal needs no place, since it names the table that it replaces and so undoes nothing. */
export function isOrdered({ action, persistent, by, isRecovered }: TrackedCommand): boolean {
  return !isQuery(action) && action.type !== 'validateTable' && !(persistent && by === BY_STATION) && !isRecovered;
}

/** The flight software has had it in full, and so has had all that it followed. */
function hasArrived(command: TrackedCommand): boolean {
  return !isUnanswered(command) && command.state !== 'cancelled' && command.reason !== OVERTAKEN;
}

/**
 * Every unanswered command up to the last that is still wanted, oldest first. One that has timed out is withdrawn and not
 * sent, so that nothing runs long after its operator saw it fail. So is one that a later command is known to have
 * followed: only its answer was lost, and a flight that has since started cold would run it again.
 *
 * @param keepsOrder the flight software obeys `follows`; otherwise one command at a time is under way
 */
export function dispatchesOf(commands: readonly TrackedCommand[], keepsOrder: boolean): Dispatch[] {
  const ordered = commands.filter(isOrdered);
  const lastArrived = ordered.findLastIndex(hasArrived);
  const lastWanted = ordered.findLastIndex(({ state }) => state === 'sent' || state === 'cancelling');
  const dispatches: Dispatch[] = [];
  const earlier: string[] = [];
  let isHeld = false;
  for (const [i, command] of ordered.slice(0, lastWanted + 1).entries()) {
    if (!isUnanswered(command)) continue;
    if (command.state !== 'sent' || command.isWithdrawn || i < lastArrived) {
      dispatches.push({ command });
    } else if (!isHeld) {
      dispatches.push({ command, follows: [...earlier] });
      isHeld = !keepsOrder;
    }
    earlier.push(command.id);
  }
  return dispatches;
}
