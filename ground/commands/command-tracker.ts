import { isDeepStrictEqual } from 'node:util';
import { InputError, messageOf, quote } from '../../core/input/input-error.js';
import { trim } from '../../core/maps.js';
import { decodeTable } from '../../proto/codec.js';
import { NO_MODE, WITHDRAWN, digestOf, withdrawalOf } from '../../proto/command-handling.js';
import type { Action, Command, CommandStatus, MessageOf, TableDump, TimingTable } from '../../proto/messages.js';
import { BY_STATION, type StationPorts, utcText } from '../station-ports.js';
import { type Dispatch, dispatchesOf, isOrdered } from './command-order.js';
import { writeAction } from './command-request.js';
import {
  type CommandRecord,
  OVERTAKEN,
  type Progress,
  type TrackedCommand,
  isDeferred,
  isOver,
  isUnanswered,
} from './tracked-command.js';

const MAX_COMMANDS = 500;
const MAX_UNANSWERED = 100;
const MAX_HISTORY = 20;
const MAX_DUMPS = 8;
const FORGOTTEN = 'the flight software no longer knows it, as after a restart; check whether its effect holds';

/** Follows each command to its outcome. Asking again is always safe, since the flight software runs an id once. */
export class CommandTracker {
  /** The flight software has said that it does. */
  keepsOrder = false;
  private readonly commands: Map<string, TrackedCommand>;
  private readonly waitedS = new Map<string, number>();
  /**
   * Those that were accepted before a restart, whose outcome may have been lost with it. They are asked about at once,
   * since the flight software remembers only its latest ids.
   */
  private readonly unconfirmed: Set<string>;
  private readonly dumps = new Map<string, TimingTable>();

  constructor(
    private readonly context: StationPorts,
    private readonly timeoutS: number,
    saved: readonly TrackedCommand[] = [],
  ) {
    this.commands = new Map(saved.map((command) => [command.id, command]));
    this.unconfirmed = new Set(saved.filter(({ state }) => state === 'accepted').map(({ id }) => id));
  }

  /** An id that is already known is asked about again, and not run again. */
  submit(action: Action, by: string, id: string = this.context.newId()): CommandRecord {
    const known = this.commands.get(id);
    if (known && !isDeepStrictEqual(writeAction(known.action), writeAction(action))) {
      throw new InputError('command.id', `${quote(id)} already names another command`, 'choose a new id');
    }
    if (!known && this.snapshot().filter(({ state }) => state === 'sent').length >= MAX_UNANSWERED) {
      throw new InputError('command', `${MAX_UNANSWERED} commands are unanswered`, 'check the link, and try later');
    }
    return this.recordOf(known ? this.repeat(known, by) : this.begin({ id, action, by, persistent: false }));
  }

  /** For the station's own steps. Gives the command's id. */
  insist(action: Action, by: string): string {
    return this.begin({ id: this.context.newId(), action, by, persistent: true }).id;
  }

  resend(id: string, by: string): CommandRecord | undefined {
    const known = this.commands.get(id);
    return known && this.recordOf(this.repeat(known, by));
  }

  /** It is never sent again. A copy may be on its way, so only the flight software can say that it has not run. */
  cancel(id: string, by: string): CommandRecord | undefined {
    const known = this.commands.get(id);
    if (!known || known.state === 'cancelling' || known.state === 'cancelled') return known && this.recordOf(known);
    if (!isUnanswered(known)) {
      throw new InputError(
        `command ${quote(id)}`,
        `it has already ${known.state === 'accepted' ? 'been accepted' : known.state}`,
        'undo any effect with another command',
      );
    }
    if (known.persistent) {
      throw new InputError(
        `command ${quote(id)}`,
        "it is one of the station's own steps",
        'roll the table back afterwards',
      );
    }
    const reason = 'it will not be sent again; the flight software has yet to say whether it had arrived';
    const command = this.move(known, 'cancelling', reason, by);
    this.transmit(command);
    return this.recordOf(command);
  }

  /** Takes back a command that was given while the disk was failing, if a kill has since lost its record. */
  recover({ id, action, handling }: Command): void {
    if (this.commands.has(id) || !action) return;
    this.begin({ id, action, by: handling?.unsavedBy ?? '', persistent: false, isRecovered: true });
  }

  /** Gives the command if this was news about it. */
  hear({ id, state, reason, digest }: CommandStatus): TrackedCommand | undefined {
    const command = this.commands.get(id);
    this.unconfirmed.delete(id);
    if (!command || isOver(command) || state === 'unspecified' || state === command.state) return undefined;
    if (digest !== undefined && digest !== digestOf(command.action)) return undefined;
    const underWay = this.dispatches().filter(({ follows }) => follows);
    const moved = this.conclude(command, state, reason);
    for (const next of this.dispatches()) {
      if (next.follows && !underWay.some((other) => other.command.id === next.command.id)) this.dispatch(next);
    }
    return moved;
  }

  hearDump({ commandId, table }: TableDump): TimingTable | undefined {
    if (!this.commands.has(commandId)) return undefined;
    try {
      this.dumps.set(commandId, decodeTable(table));
      trim(this.dumps, MAX_DUMPS);
    } catch (error) {
      this.context.raise('framesDamaged', 'warning', `a table dump was dropped: ${messageOf(error)}`);
    }
    return this.dumps.get(commandId);
  }

  /** A flight that has started cold no longer knows what it had accepted. */
  abandonAccepted(): void {
    for (const command of this.commands.values()) {
      const isAbandoned = command.persistent ? isDeferred(command) : command.state === 'accepted';
      if (isAbandoned) this.move(command, 'failed', 'the flight software started cold meanwhile');
    }
  }

  repeatUnanswered(): void {
    for (const dispatch of this.dispatches()) this.dispatch(dispatch);
    for (const command of this.commands.values()) {
      const isAwaited = isUnanswered(command)
        ? command.state !== 'timedOut' && !isOrdered(command)
        : !isOver(command) && (this.unconfirmed.has(command.id) || (command.persistent && !isDeferred(command)));
      if (isAwaited) this.transmit(command);
    }
  }

  /** An accepted command is asked about now and then, in case its outcome was lost on the way down. */
  wait(seconds: number): void {
    for (const command of this.commands.values()) {
      if (command.state !== 'accepted' && (command.state !== 'sent' || command.persistent || command.isRecovered))
        continue;
      const waitedS = (this.waitedS.get(command.id) ?? 0) + seconds;
      this.waitedS.set(command.id, waitedS < this.timeoutS ? waitedS : 0);
      if (waitedS < this.timeoutS) continue;
      if (command.state === 'accepted') this.transmit(command);
      else this.move(command, 'timedOut', 'no answer yet; it may have run, and sending it again is safe');
    }
  }

  isAwaiting(type: Action['type']): boolean {
    return this.snapshot().some(({ action, state }) => action.type === type && state === 'sent');
  }

  /** Has the flight software send a command back with its kept telemetry, since the station could not save it. */
  markUnsaved(message: MessageOf<'command'>): MessageOf<'command'> {
    const command = this.commands.get(message.id);
    if (!command || command.persistent || !message.handling || message.handling.withdraw) return message;
    return { ...message, handling: { ...message.handling, unsavedBy: command.by } };
  }

  find(id: string): CommandRecord | undefined {
    const command = this.commands.get(id);
    return command && { ...this.recordOf(command), table: this.dumps.get(id) };
  }

  list(): CommandRecord[] {
    return this.snapshot().map((command) => this.recordOf(command));
  }

  snapshot(): TrackedCommand[] {
    return [...this.commands.values()];
  }

  private begin(given: Omit<TrackedCommand, 'state' | 'reason' | 'history'>): TrackedCommand {
    const command = this.move({ ...given, state: 'sent', reason: '', history: [] }, 'sent');
    trim(this.commands, MAX_COMMANDS, ({ state }) => state !== 'sent' && state !== 'accepted');
    // It may count on those that wait ahead of it, so none of them times out before it does.
    if (isOrdered(command))
      for (const other of this.commands.values()) if (other.state === 'sent') this.waitedS.delete(other.id);
    this.transmit(command);
    return command;
  }

  private repeat(known: TrackedCommand, by: string): TrackedCommand {
    const command = known.state === 'timedOut' ? this.move(known, 'sent', '', by) : known;
    if (command === known) this.context.audit({ kind: 'command', id: command.id, state: 'repeated', by, detail: {} });
    if (!isOver(command)) this.transmit(command);
    return command;
  }

  private conclude(command: TrackedCommand, state: Progress, reason: string): TrackedCommand {
    const wasCancelling = command.history.some((step) => step.state === 'cancelling');
    if (state === 'failed' && (reason === WITHDRAWN || reason === NO_MODE)) {
      if (command.state === 'cancelling') return this.move(command, 'cancelled');
      const isForgotten = command.state === 'accepted' || command.isRecovered;
      return this.move(command, 'failed', isForgotten ? FORGOTTEN : OVERTAKEN);
    }
    const accepted = state === 'completed' && command.state !== 'accepted' ? this.move(command, 'accepted') : command;
    return this.move(accepted, state, reason || (wasCancelling ? 'it had arrived before it was cancelled' : ''));
  }

  private move(command: TrackedCommand, state: Progress, reason: string = '', by: string = command.by): TrackedCommand {
    const { id, action } = command;
    const history = [...command.history, { state, time: utcText(this.context.now()) }].slice(-MAX_HISTORY);
    const moved = { ...command, state, reason, history };
    this.commands.set(id, moved);
    this.waitedS.delete(id);
    const detail = state === 'sent' ? writeAction(action) : { type: action.type, ...(reason && { reason }) };
    this.context.audit({ kind: 'command', id, state, by, detail });
    return moved;
  }

  private dispatches(): Dispatch[] {
    return dispatchesOf(this.snapshot(), this.keepsOrder);
  }

  /** A command that has a place in the order goes out behind all that it must follow. */
  private transmit(command: TrackedCommand): void {
    if (isOrdered(command) && isUnanswered(command)) return this.dispatches().forEach((each) => this.dispatch(each));
    const isOnlyAsked =
      command.isRecovered || command.state === 'cancelling' || (command.state === 'accepted' && isOrdered(command));
    this.dispatch({ command, follows: isOnlyAsked ? undefined : [] });
  }

  private dispatch({ command, follows }: Dispatch): void {
    const { id, action, state, isWithdrawn } = command;
    if (state === 'timedOut' && !isWithdrawn) {
      this.commands.set(id, { ...command, isWithdrawn: true });
      this.context.audit({ kind: 'command', id, state: 'withdrawn', by: BY_STATION, detail: { type: action.type } });
    }
    if (!follows) return this.context.send(withdrawalOf(id, action));
    const handling = { digest: digestOf(action), follows, withdraw: false, unsavedBy: '' };
    this.context.send({ type: 'command', id, action, handling });
  }

  private recordOf({ id, action, by, state, reason, history }: TrackedCommand): CommandRecord {
    return { id, action: writeAction(action), by, state, reason, history };
  }
}
