import { trim } from '../../core/maps.js';
import type { Action, Command, CommandStatus, Mode } from '../../proto/messages.js';
import type { FlightContext } from '../context.js';
import type { FilterSnapshot } from '../filter/orbit-filter.js';
import type { Orders } from '../pointing/director.js';
import { Refusal, refuseUnless } from '../refusal.js';
import type { TableStore } from '../tables/table-store.js';
import { filterOf, legsOf, parameterOf, targetOf } from './checks.js';

export type CommandResult = Pick<CommandStatus, 'state' | 'reason'>;
export type CommandsSnapshot = readonly [string, CommandResult][];

/** What commands act on. */
export interface Controls {
  readonly tables: TableStore;
  mode(): Mode;
  setMode(mode: Mode): void;
  restartFilter(filter: FilterSnapshot): void;
  give(orders: Orders): void;
}

const REMEMBERED = 1024;
const LONGEST_ID = 128;
const COMPLETED: CommandResult = { state: 'completed', reason: '' };

/** Runs each command once, and answers a repeat from memory. */
export class CommandDesk {
  private readonly results: Map<string, CommandResult>;

  constructor(
    private readonly context: FlightContext,
    private readonly controls: Controls,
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
    this.context.requireCheckpoint();
    this.answer(id, { state, reason }, nowS);
  }

  snapshot(): CommandsSnapshot {
    return [...this.results];
  }

  private answer(id: string, { state, reason }: CommandResult, nowS: number): void {
    this.context.send('ground', { type: 'commandStatus', id, state, reason, time: this.context.epoch.plus(nowS) });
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
    const { context, controls } = this;
    switch (action.type) {
      case 'setMode':
        refuseUnless(action.mode !== 'unspecified', 'name a mode: idle, navigate or safe');
        controls.setMode(action.mode);
        return COMPLETED;
      case 'setState':
        controls.restartFilter(filterOf(context, action, nowS));
        return COMPLETED;
      case 'enablePulsar':
        context.roster.amend(targetOf(context, action.pulsar).name, {
          enabled: action.enabled,
          suspect: false,
          restUntilS: 0,
        });
        return COMPLETED;
      case 'point':
        refuseUnless(controls.mode() === 'navigate', `the mode is ${controls.mode()}; set it to navigate first`);
        controls.give({ kind: 'hold', pulsar: targetOf(context, action.pulsar).name, commandId: id });
        return { state: 'accepted', reason: '' };
      case 'followSchedule':
        controls.give({ kind: 'schedule', legs: legsOf(context, action, nowS) });
        return COMPLETED;
      case 'resumeAutonomy':
        controls.give({ kind: 'autonomy' });
        return COMPLETED;
      case 'setParameter':
        context.config.settings[parameterOf(context, action)] = action.value;
        return COMPLETED;
      default: {
        const { replies, ...result } = controls.tables.execute(id, action, nowS);
        for (const reply of replies) context.send('ground', reply);
        return result;
      }
    }
  }
}
