import { isDeepStrictEqual } from 'node:util';
import { InputError, messageOf, quote } from '../../core/input/input-error.js';
import { trim } from '../../core/maps.js';
import { decodeTable } from '../../proto/codec.js';
import type { Action, CommandStatus, TableDump, TimingTable } from '../../proto/messages.js';
import { type StationPorts, utcText } from '../station-ports.js';
import { type WrittenAction, writeAction } from './command-request.js';

/** `timedOut` is not an outcome: the command may have run, and a late answer or a repeat will tell. */
export type Progress = 'sent' | 'timedOut' | 'accepted' | 'completed' | 'failed';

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
}

const MAX_COMMANDS = 500;
const MAX_UNANSWERED = 100;
const MAX_HISTORY = 20;
const MAX_DUMPS = 8;

function isOver({ state }: TrackedCommand): boolean {
  return state === 'completed' || state === 'failed';
}

/** An activation for later stays accepted until its time comes. */
export function isDeferred({ state, action }: TrackedCommand): boolean {
  return state === 'accepted' && action.type === 'activateTable' && action.at !== undefined;
}

/** Follows each command to its outcome. Asking again is always safe, since the flight software runs an id once. */
export class CommandTracker {
  private readonly commands: Map<string, TrackedCommand>;
  private readonly waitedS = new Map<string, number>();
  private readonly dumps = new Map<string, TimingTable>();

  constructor(
    private readonly context: StationPorts,
    private readonly timeoutS: number,
    saved: readonly TrackedCommand[] = [],
  ) {
    this.commands = new Map(saved.map((command) => [command.id, command]));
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
    return this.recordOf(known ? this.repeat(known, by) : this.begin(id, action, by, false));
  }

  /** For an upload's own steps. Gives the command's id. */
  insist(action: Action, by: string): string {
    return this.begin(this.context.newId(), action, by, true).id;
  }

  resend(id: string, by: string): CommandRecord | undefined {
    const known = this.commands.get(id);
    return known && this.recordOf(this.repeat(known, by));
  }

  /** Gives the command if this was news about it. */
  hear({ id, state, reason }: CommandStatus): TrackedCommand | undefined {
    const command = this.commands.get(id);
    if (!command || isOver(command) || state === 'unspecified' || state === command.state) return undefined;
    const accepted = state === 'completed' && command.state !== 'accepted' ? this.move(command, 'accepted') : command;
    return this.move(accepted, state, reason);
  }

  hearDump({ commandId, table }: TableDump): void {
    if (!this.commands.has(commandId)) return;
    try {
      this.dumps.set(commandId, decodeTable(table));
      trim(this.dumps, MAX_DUMPS);
    } catch (error) {
      this.context.raise('framesDamaged', 'warning', `a table dump was dropped: ${messageOf(error)}`);
    }
  }

  /** A flight that has started cold no longer knows what it had accepted, so asking again would run it again. */
  abandonAccepted(): void {
    for (const command of this.commands.values()) {
      const isAbandoned = command.persistent ? isDeferred(command) : command.state === 'accepted';
      if (isAbandoned) this.move(command, 'failed', 'the flight software started cold meanwhile');
    }
  }

  repeatUnanswered(): void {
    for (const command of this.commands.values()) {
      const isAwaited = command.persistent ? !isOver(command) && !isDeferred(command) : command.state === 'sent';
      if (isAwaited) this.transmit(command);
    }
  }

  /** An accepted command is asked about now and then, in case its outcome was lost on the way down. */
  wait(seconds: number): void {
    for (const command of this.commands.values()) {
      if (command.state !== 'accepted' && (command.state !== 'sent' || command.persistent)) continue;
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

  private begin(id: string, action: Action, by: string, persistent: boolean): TrackedCommand {
    const command = this.move({ id, action, by, persistent, state: 'sent', reason: '', history: [] }, 'sent');
    trim(this.commands, MAX_COMMANDS, ({ state }) => state !== 'sent' && state !== 'accepted');
    this.transmit(command);
    return command;
  }

  private repeat(command: TrackedCommand, by: string): TrackedCommand {
    if (!isOver(command)) this.transmit(command);
    if (command.state === 'timedOut') return this.move(command, 'sent', '', by);
    this.context.audit({ kind: 'command', id: command.id, state: 'repeated', by, detail: {} });
    return command;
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

  private transmit({ id, action }: TrackedCommand): void {
    this.context.send({ type: 'command', id, action });
  }

  private recordOf({ id, action, by, state, reason, history }: TrackedCommand): CommandRecord {
    return { id, action: writeAction(action), by, state, reason, history };
  }
}
