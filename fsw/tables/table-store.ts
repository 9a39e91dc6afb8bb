import type { Centre } from '../../core/bodies.js';
import { messageOf, quote } from '../../core/input/input-error.js';
import { samePulsar } from '../../core/pulsar/names.js';
import type { Instant } from '../../core/time/instant.js';
import { formatUtc } from '../../core/time/utc.js';
import { decodeTable } from '../../proto/codec.js';
import {
  type Action,
  type ActivateTable,
  type CommandState,
  type DumpTable,
  type Message,
  type TableSummary,
  type UploadChunk,
  type UploadStatus,
  type ValidateTable,
  instantOf,
} from '../../proto/messages.js';
import { MAX_PULSARS, NOT_ON_BOARD, SUPERSEDED } from '../../proto/table-limits.js';
import type { Raise } from '../ports.js';
import { Refusal, refuseUnless } from '../refusal.js';
import { type OnboardPulsar, type OnboardTable, onboardTable } from './onboard-table.js';
import { PulsarTables, type Slot } from './pulsar-tables.js';
import { checkContinuity, checkJump, readTable } from './table-checks.js';
import { type SavedLoad, UploadArea } from './upload-area.js';

export type TableAction = Extract<Action, { type: `${string}Table` | 'listTables' }>;

export interface TableLimits {
  /** The largest change in a pulse's arrival from the active table that is accepted without `allowJump`. */
  readonly maxJumpS: number;
  /** The flight's, which a table must hold about; by default the Earth. */
  readonly centre?: Centre;
}

export interface TableOutcome {
  readonly state: CommandState;
  readonly reason: string;
  readonly replies: Message[];
}

export interface TableProgress {
  /** Activations that had been accepted for later, and have now completed or failed. */
  readonly completed: { id: string; state: CommandState; reason: string }[];
  /** Pulsars whose active table has changed or expired since the last call. */
  readonly changed: string[];
}

export interface TableSnapshot {
  readonly slots: readonly (Omit<Slot, 'table'> & { readonly base64: string })[];
  readonly loads: readonly SavedLoad[];
  readonly progress: TableProgress;
}

const EXPIRY_WARNING_S = 3600;

function completed(...replies: Message[]): TableOutcome {
  return { state: 'completed', reason: '', replies };
}

/** The timing tables on board. Each is loaded, validated and then activated, whole or not at all. */
export class TableStore {
  private readonly pulsars = new Map<string, PulsarTables>();
  private readonly uploads: UploadArea;
  private progress: TableProgress;
  private activeTables: readonly OnboardTable[] = [];

  constructor(
    private readonly epoch: Instant,
    private readonly limits: TableLimits,
    private readonly raise: Raise,
    snapshot?: TableSnapshot,
  ) {
    this.uploads = new UploadArea(snapshot?.loads);
    this.progress = structuredClone(snapshot?.progress) ?? { completed: [], changed: [] };
    for (const { base64, ...slot } of snapshot?.slots ?? []) {
      const bytes = Buffer.from(base64, 'base64');
      const table = onboardTable(decodeTable(bytes), bytes, epoch, limits.centre);
      this.shelfFor(table.name).slots.push({ ...slot, table });
    }
    this.gatherActive();
  }

  load(chunk: UploadChunk): UploadStatus {
    const status = this.uploads.add(chunk);
    if (status.refusal) this.raise('tableRefused', 'warning', `Table refused: ${status.refusal}`);
    return status;
  }

  execute(commandId: string, action: TableAction, nowS: number): TableOutcome {
    try {
      return this.run(commandId, action, nowS);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { state: 'failed', reason: error.message, replies: [] };
    }
  }

  /** Drops all of a pulsar's tables, and gives its name as they have it. */
  remove(pulsar: string): string {
    const tables = this.tablesOf(pulsar);
    const { name } = tables.slots[0].table;
    this.cancelPending(tables, 'the pulsar was removed');
    this.pulsars.delete(name);
    this.raise('pulsarRemoved', 'info', 'Its tables have been removed', name);
    this.noteChange(name);
    return name;
  }

  /** Activates what has fallen due, and drops what has run out: a table is never extrapolated. */
  advance(nowS: number): TableProgress {
    for (const tables of this.pulsars.values()) {
      const pending = tables.inState('pending');
      if (pending?.activation && pending.activation.atS <= nowS) {
        this.progress.completed.push({ id: pending.activation.commandId, state: 'completed', reason: '' });
        this.makeActive(tables, pending);
      }
      const active = tables.inState('active');
      if (active && active.table.endS - nowS < EXPIRY_WARNING_S) this.watchExpiry(tables, active, nowS);
    }
    const { progress } = this;
    this.progress = { completed: [], changed: [] };
    return progress;
  }

  /** In order of name, so that the order in which uploads arrived has no effect on the flight. */
  active(): readonly OnboardPulsar[] {
    return this.activeTables;
  }

  list(): TableSummary[] {
    return this.slots().map(({ state, table: { name, version, phases, crc32, origin } }) => {
      return { pulsar: name, version, state, start: phases.start, end: phases.end, crc32, origin };
    });
  }

  snapshot(): TableSnapshot {
    const slots = this.slots().map(({ table, ...slot }) => ({ ...slot, base64: table.base64 }));
    return { slots, loads: this.uploads.snapshot(), progress: structuredClone(this.progress) };
  }

  private run(commandId: string, action: TableAction, nowS: number): TableOutcome {
    switch (action.type) {
      case 'validateTable':
        return this.validate(action, nowS);
      case 'activateTable':
        return this.activate(commandId, action, nowS);
      case 'rollBackTable':
        return this.rollBack(this.tablesOf(action.pulsar), nowS);
      case 'listTables':
        return completed({ type: 'tableList', tables: this.list() });
      case 'dumpTable':
        return completed({ type: 'tableDump', commandId, table: this.dump(action) });
    }
  }

  private validate({ uploadId, allowJump }: ValidateTable, nowS: number): TableOutcome {
    let pulsar: string | undefined;
    try {
      const bytes = this.uploads.take(uploadId);
      const decoded = readTable(bytes, this.limits.centre);
      pulsar = decoded.pulsar;
      checkContinuity(decoded.barycentric?.polynomials ?? decoded.segments);
      this.admit(onboardTable(decoded, bytes, this.epoch, this.limits.centre), allowJump, nowS);
      return completed();
    } catch (error) {
      // Whatever a table does to the code that reads it, the flight goes on with the old one.
      const reason = error instanceof Refusal ? error.message : `malformed: ${messageOf(error)}`;
      if (!reason.startsWith(NOT_ON_BOARD)) this.raise('tableRefused', 'warning', `Table refused: ${reason}`, pulsar);
      throw new Refusal(reason);
    }
  }

  private admit(table: OnboardTable, allowJump: boolean, nowS: number): void {
    refuseUnless(table.endS > nowS, `stale: the table ended at ${this.utc(table.endS)}`);
    const held = this.pulsars.get(table.name);
    if (held?.withVersion(table.version)?.table.base64 === table.base64) return;
    const newest = held?.newestVersion ?? 0;
    refuseUnless(table.version > newest, `stale: version ${table.version} is not above ${newest}, which is on board`);
    refuseUnless(held ?? this.pulsars.size < MAX_PULSARS, `there is room for ${MAX_PULSARS} pulsars, and it is used`);
    const active = held?.inState('active')?.table;
    if (active && !allowJump) checkJump(active, table, this.epoch.plus(nowS), this.limits.maxJumpS);
    this.shelfFor(table.name).add(table);
  }

  private activate(commandId: string, { pulsar, version, at, replaces }: ActivateTable, nowS: number): TableOutcome {
    const tables = this.tablesOf(pulsar);
    const slot = tables.withVersion(version);
    refuseUnless(slot, `${NOT_ON_BOARD}: no version ${version} of this table has been validated`);
    if (slot.state === 'active') return completed();
    const activeVersion = tables.inState('active')?.table.version;
    const isExpected = replaces === undefined || activeVersion === undefined || activeVersion === replaces;
    refuseUnless(isExpected, `${SUPERSEDED}: version ${activeVersion} has been made active meanwhile`);
    const atS = Math.max(nowS, at ? instantOf(at).secondsSince(this.epoch) : nowS);
    this.checkCoverage(slot.table, atS);
    // A renewal leaves in place an activation that an operator has planned for later.
    if (replaces === undefined || atS > nowS) this.cancelPending(tables, `version ${version} was activated instead`);
    if (atS > nowS) {
      Object.assign(slot, { state: 'pending', activation: { commandId, atS } });
      return { state: 'accepted', reason: '', replies: [] };
    }
    this.makeActive(tables, slot);
    return completed();
  }

  private rollBack(tables: PulsarTables, nowS: number): TableOutcome {
    const previous = tables.inState('previous');
    refuseUnless(previous, 'there is no previous table to return to');
    this.checkCoverage(previous.table, nowS);
    this.cancelPending(tables, 'the table was rolled back');
    tables.rollBack(previous);
    const { name, version } = previous.table;
    this.raise('tableRolledBack', 'warning', `Rolled back to table ${version}`, name);
    this.noteChange(name);
    return completed();
  }

  private dump({ pulsar, version }: DumpTable): Uint8Array {
    const tables = this.tablesOf(pulsar);
    const slot = version === 0 ? tables.inState('active') : tables.withVersion(version);
    refuseUnless(slot, `${NOT_ON_BOARD}: there is no ${version === 0 ? 'active table' : `version ${version}`}`);
    return Buffer.from(slot.table.base64, 'base64');
  }

  private checkCoverage({ version, startS, endS }: OnboardTable, atS: number): void {
    if (atS >= startS && atS < endS) return;
    const when = atS < startS ? `starts later, at ${this.utc(startS)}` : `ends earlier, at ${this.utc(endS)}`;
    throw new Refusal(`no coverage at that time: version ${version} ${when}`);
  }

  private cancelPending(tables: PulsarTables, cause: string): void {
    const pending = tables.inState('pending');
    if (!pending?.activation) return;
    this.progress.completed.push({ id: pending.activation.commandId, state: 'failed', reason: `cancelled: ${cause}` });
    Object.assign(pending, { state: 'validated', activation: undefined });
  }

  private makeActive(tables: PulsarTables, slot: Slot): void {
    tables.activate(slot);
    const { name, version, endS } = slot.table;
    this.raise('tableActivated', 'info', `Table ${version} is active until ${this.utc(endS)}`, name);
    this.noteChange(name);
  }

  private watchExpiry(tables: PulsarTables, active: Slot, nowS: number): void {
    const { name, version, endS, phases } = active.table;
    if (nowS >= endS && !phases.covers(this.epoch.plus(nowS))) {
      active.state = 'expired';
      this.raise('tableExpired', 'alarm', `Table ${version} has expired; the pulsar is out of use`, name);
      this.noteChange(name);
    } else if (!active.warned && !((tables.inState('pending')?.activation?.atS ?? Infinity) <= endS)) {
      active.warned = true;
      this.raise('tableExpiring', 'warning', `Table ${version} expires at ${this.utc(endS)}`, name);
    }
  }

  private noteChange(name: string): void {
    if (!this.progress.changed.includes(name)) this.progress.changed.push(name);
    this.gatherActive();
  }

  private gatherActive(): void {
    this.activeTables = this.slots().flatMap(({ state, table }) => (state === 'active' ? [table] : []));
  }

  private slots(): Slot[] {
    return [...this.pulsars.keys()].sort().flatMap((name) => this.shelfFor(name).slots);
  }

  private tablesOf(pulsar: string): PulsarTables {
    const name = this.pulsars.has(pulsar) ? pulsar : [...this.pulsars.keys()].find((held) => samePulsar(held, pulsar));
    refuseUnless(name, `${NOT_ON_BOARD}: no table names ${quote(pulsar)}`);
    return this.shelfFor(name);
  }

  private shelfFor(name: string): PulsarTables {
    const tables = this.pulsars.get(name) ?? new PulsarTables();
    this.pulsars.set(name, tables);
    return tables;
  }

  private utc(missionS: number): string {
    return `${formatUtc(this.epoch.plus(missionS), 0)}Z`;
  }
}
