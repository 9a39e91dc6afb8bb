import type { Instant } from '../../core/time/instant.js';
import { formatDuration } from '../../ground/pages/format.js';
import { type MessageOf, instantOf } from '../../proto/messages.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';

/** A whole minute of TDB lies within 4 ms of one of TT. */
const ON_THE_MINUTE_S = 0.01;
/** A guest that could fall further behind could smooth its estimates, or leave out those that it knows to be bad. */
const LONGEST_SILENCE_S = 600;
const UNKNOWN_COVARIANCE: readonly number[] = Array(36).fill(NaN);

/** Holds a guest to what is scored: an estimate for each whole minute, in order, and soon after it. */
export class EstimateCheck {
  private nowS = 0;
  private lastMinute = -1;
  private taken = 0;
  private ignored = 0;
  /** Mission time since the last estimate, in which an outage counts as one minute. */
  private silentS = 0;

  constructor(private readonly epoch: Instant) {}

  get isOverdue(): boolean {
    return this.nowS >= (this.lastMinute + 1) * ESTIMATE_PERIOD_S + ON_THE_MINUTE_S;
  }

  get hasLapsed(): boolean {
    return this.silentS > LONGEST_SILENCE_S;
  }

  get isEmpty(): boolean {
    return this.taken === 0;
  }

  advance(nowS: number): void {
    this.silentS += Math.min(nowS - this.nowS, ESTIMATE_PERIOD_S);
    this.nowS = nowS;
  }

  /** Why it can never be scored, if so. */
  faultOf({ state, covariance }: MessageOf<'estimate'>): string | undefined {
    if (state.length !== 6) return `sent an estimate with ${state.length} numbers in its state, not 6`;
    if (!state.every(Number.isFinite)) return `sent an estimate with the state ${state.join(', ')}`;
    const isSquare = covariance.length === 0 || covariance.length === 36;
    return isSquare ? undefined : `sent an estimate with ${covariance.length} numbers in its covariance, not 36`;
  }

  /** The estimate as it is to be scored; undefined if it is not to be. */
  take(estimate: MessageOf<'estimate'>): MessageOf<'estimate'> | undefined {
    const tS = instantOf(estimate.time).secondsSince(this.epoch);
    const minute = Math.round(tS / ESTIMATE_PERIOD_S);
    const isOnTheMinute = Math.abs(tS - minute * ESTIMATE_PERIOD_S) <= ON_THE_MINUTE_S;
    if (!isOnTheMinute || minute < 0 || tS > this.nowS + ESTIMATE_PERIOD_S) return void this.ignored++;
    if (minute <= this.lastMinute) return undefined;
    this.lastMinute = minute;
    this.taken++;
    this.silentS = Math.max(0, Math.min(this.silentS, this.nowS - tS));
    return estimate.covariance.length > 0 ? estimate : { ...estimate, covariance: UNKNOWN_COVARIANCE };
  }

  describeSilence(): string {
    const since = this.isEmpty ? '' : ` for any time after ${formatDuration(this.lastMinute * ESTIMATE_PERIOD_S)}`;
    return `sent no estimate${since}${this.describeIgnored()}`;
  }

  /** The scorer says which minutes are missing. This says why they may be. */
  warnings(): string[] {
    const isShort = this.taken < this.lastMinute + 1 || this.isOverdue;
    return isShort && this.ignored > 0 ? [`some estimates were not scored${this.describeIgnored()}`] : [];
  }

  private describeIgnored(): string {
    return this.ignored > 0 ? ` (${this.ignored} were not for a whole minute from the epoch, up to the present)` : '';
  }
}
