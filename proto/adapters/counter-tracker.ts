import { DAY_S } from '../../core/constants.js';
import type { Instant } from '../../core/time/instant.js';
import { type BoardConfig, tickSOf, wrapTicksOf } from './board-config.js';
import type { Reading } from './reading.js';

/** A reading this far from where the counter should be needs the next ones to bear it out: a line has no checksum. */
const DOUBT_S = 2;

/** Where a reading lies, beside the readings before it. */
export type Fit = 'inLine' | 'ahead' | 'farAhead' | 'behind';

/** Follows a board's counter through its wraps, with the host's clock or GPS to count those that pass in silence. */
export class CounterTracker {
  private readonly tickS: number;
  private readonly wrapTicks?: bigint;
  private lastPulse?: { readonly tick: bigint; readonly time: Instant };

  /** @param newest the highest unwrapped tick so far, which came at `newestAtS` on the host's clock */
  constructor(
    private readonly config: BoardConfig,
    public newest: bigint,
    public newestAtS: number,
  ) {
    this.tickS = tickSOf(config);
    this.wrapTicks = wrapTicksOf(config);
  }

  ticksIn(durationS: number): bigint {
    return BigInt(Math.round(durationS / this.tickS));
  }

  unwrap(reading: Reading, nowS: number): Reading {
    const { wrapTicks } = this;
    if (!wrapTicks) return reading;
    const tick = nearest(reading.tick, this.expected(reading, wrapTicks, nowS), wrapTicks);
    const pulse = reading.pulse && { ...reading.pulse, tick: nearest(reading.pulse.tick, tick, wrapTicks) };
    // Spelled out, since a spread here would halve the rate of events.
    return { tick, detector: reading.detector, channel: reading.channel, count: reading.count, pulse };
  }

  fitOf({ tick }: Reading, nowS: number): Fit {
    const stepS = Number(tick - this.newest) * this.tickS;
    const elapsedS = nowS - this.newestAtS;
    if (stepS < -this.config.reorderS - DOUBT_S) return 'behind';
    if (stepS - elapsedS > DAY_S) return 'farAhead';
    return stepS - 1.001 * elapsedS > this.config.reorderS + DOUBT_S ? 'ahead' : 'inLine';
  }

  /** Takes an unwrapped reading as true, and says whether it tells of a new pulse per second. */
  believe({ tick, pulse }: Reading, nowS: number): boolean {
    if (tick > this.newest) [this.newest, this.newestAtS] = [tick, nowS];
    if (!pulse || (this.lastPulse && pulse.tick <= this.lastPulse.tick)) return false;
    this.lastPulse = pulse;
    return true;
  }

  /** A quarter of a wrap ahead at the least, since a step forward is far likelier than one back. */
  private expected({ pulse }: Reading, wrapTicks: bigint, nowS: number): bigint {
    const { lastPulse } = this;
    if (pulse && lastPulse) return lastPulse.tick + this.ticksIn(pulse.time.secondsSince(lastPulse.time));
    const elapsed = this.ticksIn(nowS - this.newestAtS);
    return this.newest + (elapsed > wrapTicks / 4n ? elapsed : wrapTicks / 4n);
  }
}

/** `tick` plus the whole number of wraps that brings it nearest to `target`. */
function nearest(tick: bigint, target: bigint, wrapTicks: bigint): bigint {
  const lowest = target - wrapTicks / 2n;
  return lowest + ((((tick - lowest) % wrapTicks) + wrapTicks) % wrapTicks);
}
