import { DAY_S } from '../../core/constants.js';
import type { Instant } from '../../core/time/instant.js';
import { type Time, instantOf } from '../messages.js';
import { type BoardConfig, tickSOf, wrapTicksOf } from './board-config.js';
import type { Reading } from './reading.js';

/** A reading this far from where the counter should be needs the next ones to bear it out: a line has no checksum. */
const DOUBT_S = 2;

/** Where a reading lies, beside the readings before it. */
export type Fit = 'inLine' | 'ahead' | 'farAhead' | 'behind';

/** What a tracker knows, as JSON, which has no 64-bit integers. */
export interface CounterMemory {
  readonly newest: string;
  /** How long before it was taken the newest tick had come. */
  readonly ageS: number;
  readonly lastPulse?: { readonly tick: string; readonly time: Time };
}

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

  /** @param takenAtS when the memory was taken, on this process's clock */
  static from(config: BoardConfig, { newest, ageS, lastPulse }: CounterMemory, takenAtS: number): CounterTracker {
    const tracker = new CounterTracker(config, BigInt(newest), takenAtS - ageS);
    tracker.lastPulse = lastPulse && { tick: BigInt(lastPulse.tick), time: instantOf(lastPulse.time) };
    return tracker;
  }

  memory(nowS: number): CounterMemory {
    const lastPulse = this.lastPulse && { tick: String(this.lastPulse.tick), time: { ...this.lastPulse.time } };
    return { newest: String(this.newest), ageS: nowS - this.newestAtS, lastPulse };
  }

  /**
   * The first reading after a restart of ours, unwrapped; undefined if the counter has restarted too. One that wraps
   * quickly is never far from where it should be, so it must be there to within what GPS or the host's clock can tell.
   */
  carriedOn(raw: Reading, nowS: number): Reading | undefined {
    const { lastPulse, wrapTicks, tickS, config } = this;
    const reading = this.unwrap(raw, nowS);
    if (!wrapTicks || Number(wrapTicks) * tickS > DAY_S)
      return this.fitOf(reading, nowS) === 'behind' ? undefined : reading;
    const { pulse } = reading;
    const [ticks, elapsedS] =
      pulse && lastPulse
        ? [pulse.tick - lastPulse.tick, pulse.time.secondsSince(lastPulse.time)]
        : [reading.tick - this.newest, nowS - this.newestAtS];
    const toleranceS = DOUBT_S + config.reorderS + config.latencyS + 0.001 * elapsedS;
    return Math.abs(Number(ticks) * tickS - elapsedS) <= toleranceS ? reading : undefined;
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
