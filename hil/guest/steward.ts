import type { Instant } from '../../core/time/instant.js';
import type { FlightConfig } from '../../fsw/settings.js';
import { type TableAction, TableStore } from '../../fsw/tables/table-store.js';
import { decodeEnvelope, decodeTable, encodeMessage } from '../../proto/codec.js';
import { type Command, type IntakeCounters, type Message, type MessageOf, instantOf } from '../../proto/messages.js';
import { SYNC_PERIOD_S } from '../../proto/periods.js';

export interface StewardPorts {
  toGuest(message: Message): void;
  toGround(message: Message): void;
  counters(): IntakeCounters;
}

/** As often as ours sends one while the board runs free. */
const STATUS_PERIOD_S = 2;
const EMPTY_STATUS = decodeEnvelope(encodeMessage({ type: 'status' } as Message)).body as MessageOf<'status'>;

const isTableAction = (action: Command['action']): action is TableAction => /Tables?$/.test(action.type);

/**
 * Talks to the ground for a guest that does not: loads, validates and activates tables as ours would, and hands each
 * over whole. It does none of the guest's navigation, and raises only the events that concern tables.
 */
export class Steward {
  private readonly epoch: Instant;
  private readonly tables: TableStore;
  private hello?: Message;
  private gimbal?: MessageOf<'gimbalState'>;
  private slews = 0;
  private guestSendsStatus = false;
  private nowS = 0;
  private nextSyncS = 0;
  private last = { atS: -Infinity, received: 0 };

  constructor(
    config: FlightConfig,
    private readonly lockstep: boolean,
    private readonly ports: StewardPorts,
  ) {
    this.epoch = instantOf(config.epoch);
    this.tables = new TableStore(
      this.epoch,
      { maxJumpS: config.settings.maxTableJumpS, centre: config.centre },
      (code, severity, text, pulsar = '') =>
        ports.toGround({ type: 'event', time: this.time, code, severity, pulsar, text }),
    );
  }

  /** All that a guest has missed, if it has just started or has lost a frame. */
  brief(): void {
    for (const { name } of this.tables.active()) this.handOver(name);
    for (const message of [this.hello, this.gimbal]) if (message) this.ports.toGuest(message);
  }

  hearBoard(message: Message): void {
    if (message.type === 'boardHello') this.hello = message;
    else if (message.type === 'gimbalState') this.gimbal = message;
  }

  hearGround(message: Message): void {
    if (message.type === 'uploadChunk') this.ports.toGround({ type: 'uploadStatus', ...this.tables.load(message) });
    if (message.type !== 'command') return;
    const { id, action } = message;
    const { replies, ...outcome } = isTableAction(action)
      ? this.tables.execute(id, action, this.nowS)
      : { state: 'failed' as const, reason: 'this flight software takes no commands', replies: [] };
    for (const reply of replies) this.ports.toGround(reply);
    this.ports.toGround({ type: 'commandStatus', id, ...outcome, time: this.time });
    this.followTables();
  }

  /** The guest's message as it should go on. The ground must hear of the tables that are held here. */
  hearGuest(message: Message): Message {
    if (message.type === 'slew') this.slews++;
    if (message.type !== 'status') return message;
    this.guestSendsStatus = true;
    return { ...message, time: this.time, epoch: this.epoch, tables: this.tables.list() };
  }

  advance(nowS: number): void {
    this.nowS = nowS;
    this.followTables();
    const isSyncDue = nowS >= this.nextSyncS;
    if (isSyncDue || (!this.lockstep && nowS >= this.last.atS + STATUS_PERIOD_S)) this.sendStatus();
    if (!isSyncDue) return;
    this.nextSyncS = (Math.floor(nowS / SYNC_PERIOD_S) + 1) * SYNC_PERIOD_S;
    this.ports.toGround({ type: 'groundSync', time: this.time });
  }

  sendStatus(): void {
    if (this.guestSendsStatus) return;
    const { nowS, last, gimbal, slews, epoch, time } = this;
    const intake = this.ports.counters();
    const countRateCps = (intake.received - last.received) / (nowS - last.atS) || 0;
    this.last = { atS: nowS, received: intake.received };
    const pointing = { target: gimbal?.target ?? '', settled: gimbal?.motion === 'settled', slews };
    const state = { time, epoch, mode: 'navigate', autonomous: true, tables: this.tables.list() } as const;
    this.ports.toGround({ ...EMPTY_STATUS, ...state, ...pointing, intake, countRateCps });
  }

  private get time(): Instant {
    return this.epoch.plus(this.nowS);
  }

  private followTables(): void {
    const { completed, changed } = this.tables.advance(this.nowS);
    for (const outcome of completed) this.ports.toGround({ type: 'commandStatus', ...outcome, time: this.time });
    for (const pulsar of changed) this.handOver(pulsar);
    if (changed.length > 0) this.ports.toGround({ type: 'tableList', tables: this.tables.list() });
  }

  /** A table that has expired has nothing to give. */
  private handOver(pulsar: string): void {
    const [dump] = this.tables.execute('', { type: 'dumpTable', pulsar, version: 0 }, this.nowS).replies;
    if (dump?.type === 'tableDump') this.ports.toGuest({ type: 'timingTable', ...decodeTable(dump.table) });
  }
}
