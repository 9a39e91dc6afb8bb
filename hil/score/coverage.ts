import { DAY_S } from '../../core/constants.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';
import type { MissingEstimates } from './summary.js';

/** A board's clock may be this slow at the end, and so never reach the last minute. */
const SLOW_CLOCK_S = 1;

/** Counts the minutes of a scenario for which no estimate came. */
export class Coverage {
  private latestS = 0;
  private missing = 0;
  private lastMissingS = -Infinity;

  constructor(private readonly durationS: number) {}

  /** Times must rise. */
  add(tS: number): void {
    const untilS = Math.min(tS, this.durationS);
    const skipped = Math.round((untilS - this.latestS) / ESTIMATE_PERIOD_S) - 1;
    if (skipped > 0) [this.missing, this.lastMissingS] = [this.missing + skipped, untilS - ESTIMATE_PERIOD_S];
    this.latestS = untilS;
  }

  /** Undefined if none is. */
  figures(): MissingEstimates | undefined {
    const atEnd = Math.max(0, Math.floor((this.durationS - SLOW_CLOCK_S - this.latestS) / ESTIMATE_PERIOD_S));
    const count = this.missing + atEnd;
    if (count === 0) return undefined;
    const inLastDay = atEnd > 0 || this.lastMissingS >= this.durationS - DAY_S;
    return { count, inLastDay, endsEarlyByS: atEnd > 0 ? this.durationS - this.latestS : 0 };
  }
}
