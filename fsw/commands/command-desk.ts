import { trim } from '../../core/maps.js';
import type { Action, Command, CommandStatus, Mode } from '../../proto/messages.js';
import type { FilterSnapshot } from '../filter/orbit-filter.js';
import type { Orders } from '../pointing/director.js';
import type { Send } from '../ports.js';
import { Refusal, refuseUnless } from '../refusal.js';
import type { TableStore } from '../tables/table-store.js';
import type { Roster } from '../targets/roster.js';
import { type CheckPorts, filterOf, legsOf, parameterOf, targetOf } from './checks.js';

export type CommandResult = Pick<CommandStatus, 'state' | 'reason'>;
export type CommandsSnapshot = readonly [string, CommandResult][];

const REMEMBERED = 1024;
const LONGEST_ID = 128;
const COMPLETED: CommandResult = { state: 'completed', reason: '' };

export interface CommandPorts extends CheckPorts {
  readonly roster: Pick<Roster, 'find' | 'amend'>;
  readonly tables: Pick<TableStore, 'execute'>;
  readonly send: Send;
  /** Something that a restart must not forget is about to be acknowledged. */
  requireCheckpoint(): void;
  mode(): Mode;
  setMode(mode: Mode): void;
  restartFilter(filter: FilterSnapshot): void;
  give(orders: Orders): void;
}

/** Runs each command once, and answers a repeat from memory. */
export class CommandDesk {
  private readonly results: Map<string, CommandResult>;

  constructor(
    private readonly ports: CommandPorts,
    snapshot: CommandsSnapshot = [],
  ) {
    this.results = new Map(snapshot);
  }

  receive({ id, action }: Command, nowS: number): void {
    if (id === '' || id.length > LONGEST_ID) {
      return this.answer(
        id.slice(0, LONGEST_ID),
        { state: 'failed', reason: `an id needs 1 to ${LONGEST_ID} characters` },
        nowS,
      );
    }
    // A query changes nothing, and its reply may be what was lost.
    if (action.type === 'listTables' || action.type === 'dumpTable')
      return this.answer(id, this.attempt(id, action, nowS), nowS);
    const earlier = this.results.get(id);
    if (earlier) return this.answer(id, earlier, nowS);
    const result = this.attempt(id, action, nowS);
    if (result.state === 'completed') this.answer(id, { state: 'accepted', reason: '' }, nowS);
    this.conclude(id, result, nowS);
  }

  /** Records and reports a command's latest result. */
  conclude(id: string, { state, reason }: CommandResult, nowS: number): void {
    this.results.set(id, { state, reason });
    trim(this.results, REMEMBERED);
    this.ports.requireCheckpoint();
    this.answer(id, { state, reason }, nowS);
  }

  snapshot(): CommandsSnapshot {
    return [...this.results];
  }

  private answer(id: string, { state, reason }: CommandResult, nowS: number): void {
    this.ports.send('ground', { type: 'commandStatus', id, state, reason, time: this.ports.epoch.plus(nowS) });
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
        refuseUnless(action.mode !== 'unspecified', 'name a mode: idle, navigate or safe');
        ports.setMode(action.mode);
        return COMPLETED;
      case 'setState':
        ports.restartFilter(filterOf(ports, action, nowS));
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
      default: {
        const { replies, ...result } = ports.tables.execute(id, action, nowS);
        for (const reply of replies) ports.send('ground', reply);
        return result;
      }
    }
  }
}
