import { basename } from 'node:path';
import { InputError } from '../../core/input/input-error.js';
import { trim } from '../../core/maps.js';
import { samePulsar } from '../../core/pulsar/names.js';
import { phasesOf } from '../../core/pulsar/table-phases.js';
import type { Instant } from '../../core/time/instant.js';
import { type TableState, type TableSummary, type Time, type TimingTable, instantOf } from '../../proto/messages.js';
import { SYNC_PERIOD_S } from '../../proto/periods.js';
import { MAX_ORIGIN_LENGTH } from '../../proto/table-limits.js';
import type { CommandTracker } from '../commands/command-tracker.js';
import { isOver } from '../commands/tracked-command.js';
import type { GroundSettings } from '../settings.js';
import { BY_STATION, type StationPorts, utcText } from '../station-ports.js';
import type { Vantage } from '../timing/barycentric.js';
import { buildTable } from '../timing/build-table.js';
import type { Pulsar } from '../timing/pulsar.js';
import { ForeignTables } from './foreign-tables.js';
import type { ModelChoice, ModelLibrary } from './model-library.js';
import type { Uplink } from './uplink.js';
import { type Upload, type UploadPlan, isFinished, isUnderWay } from './upload.js';

/** A table starts this long before it is made, to cover photons that are still being gathered. */
const LEAD_S = 600;
/** Mission time between attempts to renew one pulsar's table from one model. */
const RETRY_S = 1800;
const MAX_ATTEMPTS = 100;

interface Attempt {
  readonly time: Time;
  readonly upload?: Upload;
  readonly problem?: string;
}

/** Keeps a valid table on board for every pulsar: the first, each renewal, and one for each change of its files. */
export class TableKeeper {
  /** What the flight software last said that it holds. */
  onBoard?: readonly TableSummary[];
  /** When a lockstep flight last waited for the ground. */
  syncedAt?: Time;
  readonly foreign: ForeignTables;
  private readonly attempts = new Map<string, Attempt>();
  /** For each pulsar whose table is of another model, the last alarm raised about it. */
  private readonly warnings = new Map<string, string>();

  constructor(
    private readonly context: StationPorts,
    private readonly settings: GroundSettings,
    private readonly models: ModelLibrary,
    private readonly uplink: Uplink,
    private readonly commands: CommandTracker,
    private readonly uncertaintyOf: (pulsar: Pulsar) => TimingTable['uncertainty'],
    private readonly vantage?: Vantage,
  ) {
    this.foreign = new ForeignTables(commands, (id, start, end) => this.buildSpan(models.get(id), start, end, 1));
  }

  hearTables(tables: readonly TableSummary[]): void {
    this.onBoard = tables;
    // The list may overtake the answer to a removal, and the tables must not then be taken for lost.
    for (const { action, state } of this.commands.snapshot()) {
      if (action.type !== 'removePulsar' || isOver({ state })) continue;
      if (!tables.some(({ pulsar }) => samePulsar(pulsar, action.pulsar))) this.remove(action.pulsar);
    }
    this.uplink.hearTables(tables);
    for (const table of tables) {
      const upload = table.state === 'active' ? this.uplink.uploadOf(table) : undefined;
      if (upload && !isFinished(upload)) this.models.use(upload.pulsar, upload.modelId);
    }
    this.review();
  }

  /** Starts whatever upload is due at the present mission time. */
  review(): void {
    if (!this.onBoard) return;
    for (const choice of this.models.choices) {
      if (!this.uplink.forPulsar(choice.pulsar).some(isUnderWay)) this.reviewPulsar(choice);
    }
    for (const table of this.onBoard) {
      const isOrphan = table.state === 'active' && !this.models.choiceFor(table.pulsar) && !this.uplink.uploadOf(table);
      if (isOrphan && this.settings.renew)
        this.warn(table, 'this station has no model of the pulsar', 'upload its file');
    }
  }

  /** The pulsar has been removed on board, so nothing of it is sent again until an operator uploads it. */
  remove(name: string): void {
    const pulsar = this.models.remove(name) ?? name;
    this.uplink.retire(pulsar, 'the pulsar was removed');
    this.onBoard = this.onBoard?.filter((table) => !samePulsar(table.pulsar, name));
    this.endWarning(pulsar);
  }

  isForeign(pulsar: string): boolean {
    return this.warnings.has(pulsar);
  }

  held(pulsar: string, state: TableState): TableSummary | undefined {
    return this.onBoard?.find((table) => table.pulsar === pulsar && table.state === state);
  }

  /** The next version of a pulsar's table, valid from now. A polyco gives only as much as it covers. */
  build(model: Pulsar): TimingTable {
    const known = [...(this.onBoard ?? []), ...this.uplink.all()].filter(({ pulsar }) => pulsar === model.name);
    const version = 1 + Math.max(0, ...known.map((table) => table.version));
    const now = this.context.now();
    return this.buildSpan(model, now.plus(-LEAD_S), now.plus(this.settings.tableLength), version);
  }

  upload(table: TimingTable, plan: UploadPlan): Upload {
    const { start } = phasesOf(table);
    const startsLater = plan.activation && !plan.activation.at && this.secondsUntil(start) > 0;
    return this.uplink.start(table, startsLater ? { ...plan, activation: { ...plan.activation, at: start } } : plan);
  }

  private buildSpan(model: Pulsar, start: Instant, end: Instant, version: number): TimingTable {
    const table = buildTable(model, start, end, version, this.vantage);
    const { profile } = model.sources;
    const origin = profile ? `${table.origin}, with ${basename(profile.path)}` : table.origin;
    return { ...table, origin: origin.slice(0, MAX_ORIGIN_LENGTH), uncertainty: this.uncertaintyOf(model) };
  }

  private reviewPulsar(choice: ModelChoice): void {
    if (choice.isChanged && choice.configured) {
      choice.isChanged = false;
      this.attempt(choice.pulsar, choice.configured);
    } else if (
      !choice.isRemoved &&
      this.mayReplace(choice) &&
      this.isDue(choice.pulsar) &&
      this.mayRetry(choice.inUse)
    ) {
      this.attempt(choice.pulsar, choice.inUse, this.serving(choice.pulsar)?.end);
    }
  }

  /** Without an operator's word, only a table that was made from the model in use is replaced. */
  private mayReplace({ pulsar, inUse }: ModelChoice): boolean {
    const table = this.held(pulsar, 'active') ?? this.held(pulsar, 'expired');
    const isOwn =
      !table ||
      !this.settings.renew ||
      this.uplink.uploadOf(table)?.modelId === inUse ||
      this.foreign.isMadeFrom(table, inUse);
    if (isOwn) this.endWarning(pulsar);
    if (table && isOwn === false) {
      const { par, polyco = par } = this.models.sourceOf(inUse);
      this.warn(
        table,
        "it was made from another model than this station's",
        `upload its file, or ${polyco.path} to replace it`,
      );
    }
    return isOwn ?? false;
  }

  /** At once, and again when the table would have been renewed. */
  private warn({ pulsar, version, origin, end }: TableSummary, cause: string, cure: string): void {
    const urgency = this.isDue(pulsar) ? 'is due, and ' : '';
    const text = `table ${version}, from ${origin}, ${urgency}will not be renewed: ${cause}. It ends at ${utcText(end)}; ${cure}`;
    if (this.warnings.get(pulsar) === text) return;
    this.warnings.set(pulsar, text);
    this.context.raise('tableForeign', 'alarm', text, pulsar);
  }

  private endWarning(pulsar: string): void {
    this.warnings.delete(pulsar);
    this.context.clear('tableForeign', pulsar);
  }

  /** The active table, unless the board's clock has been set back to before its start. */
  private serving(pulsar: string): TableSummary | undefined {
    const active = this.held(pulsar, 'active');
    return active && this.secondsUntil(active.start) <= 0 ? active : undefined;
  }

  private isDue(pulsar: string): boolean {
    const { renew, renewAhead, tableLength } = this.settings;
    if (!renew) return !this.onBoard?.some((table) => table.pulsar === pulsar);
    const active = this.serving(pulsar);
    if (active) return this.secondsUntil(active.end) + this.sinceSyncS() <= Math.min(renewAhead, tableLength / 2);
    const pending = this.held(pulsar, 'pending');
    return !pending || this.secondsUntil(pending.start) <= 0;
  }

  /** Between a lockstep flight's waits, time counts as standing still, so that a run renews alike on every link. */
  private sinceSyncS(): number {
    const sinceS = this.syncedAt ? -this.secondsUntil(this.syncedAt) : 0;
    return sinceS > 0 && sinceS < SYNC_PERIOD_S ? sinceS : 0;
  }

  private mayRetry(modelId: string): boolean {
    const last = this.attempts.get(modelId);
    const hasFailed = last && (!last.upload || last.upload.state === 'refused');
    return !hasFailed || Math.abs(this.secondsUntil(last.time)) >= RETRY_S;
  }

  /** @param toOutlast the end of the table being renewed */
  private attempt(pulsar: string, modelId: string, toOutlast?: Time): void {
    const time = this.context.now();
    const replaces = this.held(pulsar, 'active')?.version ?? 0;
    try {
      const table = this.build(this.models.get(modelId));
      const { end } = phasesOf(table);
      if (end.secondsSince(instantOf(toOutlast ?? time)) < 1) {
        throw new InputError(table.origin, `it ends at ${utcText(end)}`, 'upload a model that goes further');
      }
      const upload = this.upload(table, { by: BY_STATION, modelId, allowJump: false, activation: { replaces } });
      this.attempts.set(modelId, { time, upload });
      trim(this.attempts, MAX_ATTEMPTS);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!this.attempts.get(modelId)?.problem) {
        const severity = toOutlast ? 'warning' : 'alarm';
        this.context.raise('tableExpiring', severity, `no new table can be made: ${error.message}`, pulsar);
      }
      this.attempts.set(modelId, { time, problem: error.message });
    }
  }

  private secondsUntil(time: Time): number {
    return instantOf(time).secondsSince(this.context.now());
  }
}
