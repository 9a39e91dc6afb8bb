/** No crystal is further than this from its nominal frequency. */
const WORST_RATE_ERROR = 500e-6;
/** How far the frequency may wander between pulses once it has been measured. */
const WORST_RATE_CHANGE = 1e-6;
/** Allows for a poor receiver, and is under a kilometre of light travel. */
const PULSE_NOISE_S = 3e-6;

/** What a clock that keeps proper time gains on mission time between two mission times. */
export type ProperGain = (fromS: number, toS: number) => number;

/** The gain so far, as a line that holds from one of the clock's readings to another. */
interface ProperLead {
  readonly fromS: number;
  readonly untilS: number;
  readonly leadS: number;
  readonly rate: number;
}

export interface ClockState {
  /** Decimal, as JSON has no 64-bit integers. */
  readonly anchorTick: string;
  readonly anchorS: number;
  readonly secondsPerTick: number;
  readonly pulses: number;
  readonly lead?: ProperLead;
}

/** The line from a counter that does not wrap to mission time, which pulses per second keep true. */
export class BoardClock {
  private anchorTick: bigint;
  private anchorS: number;
  private secondsPerTick: number;
  private pulses: number;
  private lead?: ProperLead;
  private outlier?: { readonly atS: number; readonly errorS: number };

  constructor(
    state: ClockState,
    private readonly averaging: number,
  ) {
    this.anchorTick = BigInt(state.anchorTick);
    this.anchorS = state.anchorS;
    this.secondsPerTick = state.secondsPerTick;
    this.pulses = state.pulses;
    this.lead = state.lead;
  }

  get tickS(): number {
    return this.lead ? this.secondsPerTick * (1 - this.lead.rate) : this.secondsPerTick;
  }

  secondsAt(tick: bigint): number {
    const { lead } = this;
    const readingS = this.readingAt(tick);
    return lead ? readingS - (lead.leadS + lead.rate * (readingS - lead.fromS)) : readingS;
  }

  /**
   * Carries the gain of proper time on to a batch, within which it is a straight line. It is kept apart from the anchor,
   * whose rounding would add up over a long flight. Pulses per second take the gain out themselves.
   */
  followProperTime(start: bigint, end: bigint, gainS: ProperGain): void {
    const [fromS, untilS] = [this.readingAt(start), this.readingAt(end)];
    if (this.pulses > 0 || untilS <= fromS) return;
    // No path is known before the epoch.
    const setS = Math.max(0, this.anchorS);
    const last = this.lead ?? { fromS: setS, untilS: setS, leadS: 0, rate: 0 };
    let leadS = last.leadS + last.rate * (Math.min(fromS, last.untilS) - last.fromS);
    if (fromS > last.untilS) leadS += gainS(last.untilS - leadS, fromS - leadS);
    this.lead = { fromS, untilS, leadS, rate: gainS(fromS - leadS, untilS - leadS) / (untilS - fromS) };
  }

  /** Moves the line, keeping its slope, so that `tick` is at `tS`. */
  step(tick: bigint, tS: number): void {
    this.anchorTick = tick;
    this.anchorS = tS;
    this.pulses = 0;
    this.outlier = this.lead = undefined;
  }

  /**
   * Takes a pulse that truly came at `trueS`. One that disagrees is ignored; when the next bears it out the clock is
   * stepped, and the result is how far ahead it was. Otherwise the result is 0.
   */
  discipline(tick: bigint, trueS: number): number {
    const errorS = this.secondsAt(tick) - trueS;
    const sinceS = trueS - this.anchorS;
    if (Math.abs(errorS) <= this.toleranceS(sinceS, this.pulses < 2 ? WORST_RATE_ERROR : WORST_RATE_CHANGE)) {
      if (this.pulses === 0 || sinceS > 0.5) this.fit(tick, trueS, errorS);
      return 0;
    }
    const { outlier } = this;
    this.outlier = { atS: trueS, errorS };
    if (!outlier || trueS - outlier.atS < 0.5) return 0;
    if (Math.abs(errorS - outlier.errorS) > this.toleranceS(trueS - outlier.atS, WORST_RATE_ERROR)) return 0;
    this.step(tick, trueS);
    this.pulses = 1;
    return errorS;
  }

  snapshot(): ClockState {
    const { anchorS, secondsPerTick, pulses, lead } = this;
    return { anchorTick: String(this.anchorTick), anchorS, secondsPerTick, pulses, ...(lead && { lead }) };
  }

  private readingAt(tick: bigint): number {
    return this.anchorS + Number(tick - this.anchorTick) * this.secondsPerTick;
  }

  private toleranceS(sinceS: number, rateError: number): number {
    return PULSE_NOISE_S + 4 * this.secondsPerTick + rateError * Math.abs(sinceS);
  }

  /** An alpha-beta filter with the gains of a least-squares line through the last n points. */
  private fit(tick: bigint, trueS: number, errorS: number): void {
    const n = (this.pulses = Math.min(this.pulses + 1, this.averaging));
    const alpha = (2 * (2 * n - 1)) / (n * (n + 1));
    const beta = 6 / (n * (n + 1));
    if (n > 1) this.secondsPerTick -= (beta * errorS) / Number(tick - this.anchorTick);
    this.anchorTick = tick;
    this.anchorS = trueS + (1 - alpha) * errorS;
    this.outlier = this.lead = undefined;
  }
}
