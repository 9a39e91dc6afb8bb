import { InputError } from '../input/input-error.js';
import type { GoodTime } from './events.js';

export const MAX_GOOD_TIMES = 1_000_000;

/** A Poisson stream leaves a gap of this many mean spacings once in e^25 events. */
const UNLIKELY_GAP = 25;
const LEAST_GAP_S = 1;
const SPACINGS_AVERAGED = 50;
/** Keeps the last event of a span inside it, since a span does not hold its end. */
const MARGIN_S = 1e-6;

/** Sorts spans, drops empty ones, and joins those that touch. Where two targets overlap, the earlier keeps the time. */
export function tidyGoodTimes(spans: readonly GoodTime[]): GoodTime[] {
  const tidy: GoodTime[] = [];
  for (const span of spans.toSorted((a, b) => a.startS - b.startS)) {
    const last = tidy.at(-1);
    const startS = Math.max(span.startS, last?.endS ?? -Infinity);
    if (!(span.endS > startS)) continue;
    if (last?.endS === startS && last.object === span.object) tidy[tidy.length - 1] = { ...last, endS: span.endS };
    else tidy.push({ ...span, startS });
  }
  return tidy;
}

/** For a file that lists no good times: the runs of events on one target, broken where the count rate rules out chance. */
export class GoodTimeFinder {
  private readonly runs: { startS: number; endS: number; object?: string }[] = [];
  private meanSpacingS = 0;
  private spacings = 0;

  constructor(private readonly fileName: string) {}

  add(timeS: number, object?: string): void {
    const run = this.runs.at(-1);
    if (run && run.object === object && !this.isBreak(Math.max(timeS - run.endS, run.startS - timeS, 0))) {
      run.startS = Math.min(run.startS, timeS);
      run.endS = Math.max(run.endS, timeS);
      return;
    }
    if (run?.object !== object) this.spacings = 0;
    if (this.runs.push({ startS: timeS, endS: timeS, ...(object ? { object } : {}) }) > MAX_GOOD_TIMES) {
      const problem = `the events fall into over ${MAX_GOOD_TIMES} separate runs`;
      throw new InputError(this.fileName, problem, 'sort them by time');
    }
  }

  finish(): GoodTime[] {
    return tidyGoodTimes(this.runs.map((run) => ({ ...run, endS: run.endS + MARGIN_S })));
  }

  private isBreak(spacingS: number): boolean {
    const limitS = this.spacings < 5 ? Infinity : Math.max(LEAST_GAP_S, UNLIKELY_GAP * this.meanSpacingS);
    // A break counts only as far as the limit, which lets the mean follow a source that has faded.
    this.spacings = Math.min(this.spacings + 1, SPACINGS_AVERAGED);
    this.meanSpacingS += (Math.min(spacingS, limitS) - this.meanSpacingS) / this.spacings;
    return spacingS > limitS;
  }
}
