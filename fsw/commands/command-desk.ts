import { quote } from '../../core/input/input-error.js';
import { trim } from '../../core/maps.js';
import { NO_MODE, WITHDRAWN, digestOf, isQuery } from '../../proto/command-handling.js';
import type { Action, Command, CommandStatus, Mode } from '../../proto/messages.js';
import type { Origin } from '../acquisition/origin.js';
import type { FilterSnapshot, Knowledge } from '../filter/orbit-filter.js';
import type { Orders } from '../pointing/director.js';
import type { Send } from '../ports.js';
import { Refusal, refuseUnless } from '../refusal.js';
import type { TableStore } from '../tables/table-store.js';
import type { Roster } from '../targets/roster.js';
import type { BurnDesk } from './burn-desk.js';
import { type CheckPorts, filterOf, legsOf, parameterOf, searchOriginOf, targetOf } from './checks.js';

export type CommandResult = Pick<CommandStatus, 'state' | 'reason'>;

interface Remembered extends CommandResult {
  /** Of the action. An older checkpoint has none. */
  readonly digest?: number;
  /** The digest came with the command, and so goes with each answer. */
  readonly isEchoed?: boolean;
}

export type CommandsSnapshot = readonly [string, Remembered][];

const REMEMBERED = 1024;
const LONGEST_ID = 128;
const COMPLETED: CommandResult = { state: 'completed', reason: '' };
const ID_IN_USE = 'this id already names another command; choose a new id';

export interface CommandPorts extends CheckPorts {
  readonly roster: Pick<Roster, 'find' | 'amend'>;
  readonly tables: Pick<TableStore, 'execute' | 'remove'>;
  readonly burns: Pick<BurnDesk, 'add' | 'cancel'>;
  readonly send: Send;
  /** Something that a restart must not forget is about to be acknowledged. */
  requireCheckpoint(): void;
  mode(): Mode;
  setMode(mode: Mode): void;
  restartFilter(filter: FilterSnapshot): void;
  give(orders: Orders): void;
  /** The estimate now, if there is one. */
  knowledge(): Knowledge | undefined;
  acquire(origin: Origin): void;
  /** Its tables have been removed. */
  forget(pulsar: string): void;
}

/** Runs each command once and after those that it follows, and answers a repeat from memory. */
export class CommandDesk {
  private readonly results: Map<string, Remembered>;

  constructor(
    private readonly ports: CommandPorts,
    snapshot: CommandsSnapshot = [],
  ) {
    this.results = new Map(snapshot);
  }

  receive(command: Command, nowS: number): void {
    const { id, action, handling } = command;
    const content = { digest: handling?.digest ?? digestOf(action), isEchoed: handling !== undefined };
    if (id === '' || id.length > LONGEST_ID) {
      const reason = `an id needs 1 to ${LONGEST_ID} characters`;
      return this.answer(id.slice(0, LONGEST_ID), { state: 'failed', reason, ...content }, nowS);
    }
    // A query changes nothing, and its reply may be what was lost.
    if (isQuery(action)) return this.answer(id, { ...this.attempt(id, action, nowS), ...content }, nowS);
    // The station repeats all that is unanswered, oldest first.
    if (handling?.follows.some((earlier) => !this.results.has(earlier))) return;
    const earlier = this.results.get(id);
    if (earlier) {
      const isSame = (earlier.digest ?? content.digest) === content.digest;
      return this.answer(id, { ...(isSame ? earlier : { state: 'failed', reason: ID_IN_USE }), ...content }, nowS);
    }
    if (handling?.unsavedBy) this.sendBack(command, handling.unsavedBy, nowS);
    const result = handling?.withdraw
      ? ({ state: 'failed', reason: WITHDRAWN } as const)
      : this.attempt(id, action, nowS);
    if (result.state === 'completed') this.answer(id, { state: 'accepted', reason: '', ...content }, nowS);
    this.remember(id, { ...result, ...content }, nowS);
  }

  /** Records and reports the end of a command that had been accepted. */
  conclude(id: string, { state, reason }: CommandResult, nowS: number): void {
    this.remember(id, { ...this.results.get(id), state, reason }, nowS);
  }

  snapshot(): CommandsSnapshot {
    return [...this.results];
  }

  private remember(id: string, result: Remembered, nowS: number): void {
    this.results.set(id, result);
    trim(this.results, REMEMBERED, ({ state }) => state !== 'accepted');
    this.ports.requireCheckpoint();
    this.answer(id, result, nowS);
  }

  private answer(id: string, { state, reason, digest, isEchoed }: Remembered, nowS: number): void {
    const time = this.ports.epoch.plus(nowS);
    this.ports.send('ground', { type: 'commandStatus', id, state, reason, time, ...(isEchoed && { digest }) });
  }

  /** An event is kept until the ground has it on disk, so the command's record outlives a kill of the station. */
  private sendBack(command: Command, by: string, nowS: number): void {
    const { id, action, handling } = command;
    this.ports.send('ground', {
      type: 'event',
      time: this.ports.epoch.plus(nowS),
      code: 'commandUnsaved',
      severity: 'info',
      pulsar: '',
      text: `${action.type} ${quote(id)} came from ${quote(by)} while the ground station could not save it`,
      command: { id, action, handling },
    });
  }

  private attempt(id: string, action: Action, nowS: number): CommandResult {
    try {
      return this.run(id, action, nowS);
    } catch (error) {
      if (error instanceof Refusal) return { state: 'failed', reason: error.message };
      throw error;
    }
  }

  private run(id: string, action: Action, nowS: number): CommandResult {
    const { ports } = this;
    switch (action.type) {
      case 'setMode':
        refuseUnless(action.mode !== 'unspecified', NO_MODE);
        ports.setMode(action.mode);
        return COMPLETED;
      case 'setState':
        ports.restartFilter(filterOf(ports, action, nowS));
        return COMPLETED;
      case 'acquire':
        refuseUnless(ports.mode() === 'navigate', `the mode is ${ports.mode()}; set it to navigate first`);
        ports.acquire(searchOriginOf(ports, action, ports.knowledge()));
        return COMPLETED;
      case 'enablePulsar':
        ports.roster.amend(targetOf(ports, action.pulsar).name, {
          enabled: action.enabled,
          suspect: false,
          restUntilS: 0,
        });
        return COMPLETED;
      case 'point':
        refuseUnless(ports.mode() === 'navigate', `the mode is ${ports.mode()}; set it to navigate first`);
        ports.give({ kind: 'hold', pulsar: targetOf(ports, action.pulsar).name, commandId: id });
        return { state: 'accepted', reason: '' };
      case 'followSchedule':
        ports.give({ kind: 'schedule', legs: legsOf(ports, action, nowS) });
        return COMPLETED;
      case 'resumeAutonomy':
        ports.give({ kind: 'autonomy' });
        return COMPLETED;
      case 'setParameter':
        ports.config.settings[parameterOf(ports, action)] = action.value;
        return COMPLETED;
      case 'planBurn':
        ports.burns.add(action, nowS);
        return COMPLETED;
      case 'cancelBurn':
        ports.burns.cancel(action, nowS);
        return COMPLETED;
      case 'removePulsar':
        ports.forget(ports.tables.remove(action.pulsar));
        return COMPLETED;
      default: {
        const { replies, ...result } = ports.tables.execute(id, action, nowS);
        for (const reply of replies) ports.send('ground', reply);
        return result;
      }
    }
  }
}
