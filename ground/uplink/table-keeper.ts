import { InputError } from '../../core/input/input-error.js';
import { trim } from '../../core/maps.js';
import { PhaseTable } from '../../core/pulsar/phase-table.js';
import { type TableState, type TableSummary, type Time, type TimingTable, instantOf } from '../../proto/messages.js';
import { SYNC_PERIOD_S } from '../../proto/periods.js';
import type { GroundSettings } from '../settings.js';
import { BY_STATION, type StationPorts, utcText } from '../station-ports.js';
import { buildTable } from '../timing/build-table.js';
import type { Pulsar } from '../timing/pulsar.js';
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
  private readonly attempts = new Map<string, Attempt>();

  constructor(
    private readonly context: StationPorts,
    private readonly settings: GroundSettings,
    private readonly models: ModelLibrary,
    private readonly uplink: Uplink,
    private readonly uncertaintyOf: (pulsar: Pulsar) => TimingTable['uncertainty'],
  ) {}

  hearTables(tables: readonly TableSummary[]): void {
    this.onBoard = tables;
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
  }

  held(pulsar: string, state: TableState): TableSummary | undefined {
    return this.onBoard?.find((table) => table.pulsar === pulsar && table.state === state);
  }

  /** The next version of a pulsar's table, valid from now. A polyco gives only as much as it covers. */
  build(model: Pulsar): TimingTable {
    const known = [...(this.onBoard ?? []), ...this.uplink.all()].filter(({ pulsar }) => pulsar === model.name);
    const version = 1 + Math.max(0, ...known.map((table) => table.version));
    const now = this.context.now();
    const table = buildTable(model, now.plus(-LEAD_S), now.plus(this.settings.tableLength), version);
    return { ...table, uncertainty: this.uncertaintyOf(model) };
  }

  upload(table: TimingTable, plan: UploadPlan): Upload {
    const { start } = new PhaseTable(table.segments);
    const startsLater = plan.activation && !plan.activation.at && this.secondsUntil(start) > 0;
    return this.uplink.start(table, startsLater ? { ...plan, activation: { ...plan.activation, at: start } } : plan);
  }

  private reviewPulsar(choice: ModelChoice): void {
    if (choice.isChanged && choice.configured) {
      choice.isChanged = false;
      this.attempt(choice.pulsar, choice.configured);
    } else if (this.isDue(choice.pulsar) && this.mayRetry(choice.inUse)) {
      this.attempt(choice.pulsar, choice.inUse, this.serving(choice.pulsar)?.end);
    }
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
      const { end } = new PhaseTable(table.segments);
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
