import type { LightSpan } from './light.js';

const REPORT_EVERY_S = 600;
/** Real-time ticks are joined up to this length, over which the geometry hardly changes. */
const LONGEST_EXPOSURE_S = 30;

/** A time in which a pulsar's photons really reached the detector. */
export interface TrueExposure {
  readonly pulsar: string;
  readonly startS: number;
  readonly endS: number;
  readonly pulsedCps: number;
  readonly backgroundCps: number;
  readonly spinHz: number;
}

/** What the filter's clock and pulsar states should be. */
export interface TrueErrors {
  readonly tS: number;
  /** Time tag minus true time. Left out where the flight software sets the clock itself. */
  readonly clockS?: number;
  /** For each pulsar, how much earlier its pulses come than its model says. */
  readonly offsetsS: Readonly<Record<string, number>>;
}

/** After `afterS` on its own clock, the flight software is this far behind the bench's time. */
export interface ClockSlip {
  readonly afterS: number;
  readonly behindS: number;
}

/** What the detector was exposed to since the last report. It goes to the scorer, never to the flight software. */
export interface ExposureReport {
  readonly untilS: number;
  readonly exposures: readonly TrueExposure[];
  /** How often its axis entered the Sun keep-out. */
  readonly sunEntries: number;
  readonly errors?: readonly TrueErrors[];
  /** In lockstep: the latest time that the flight software has given, and the slips up to it. */
  readonly flightS?: number;
  readonly slips?: readonly ClockSlip[];
}

export class ExposureLog {
  private exposures: TrueExposure[] = [];
  private errors: TrueErrors[] = [];
  private slips: ClockSlip[] = [];
  private flight?: { readonly tS: number; readonly behindS: number; readonly lastingS: number };
  private sunEntries = 0;
  private facesSun = false;
  private reportedS = 0;

  constructor(private readonly onExposure?: (report: ExposureReport) => void) {}

  noteSun(isInKeepOut: boolean): void {
    if (isInKeepOut && !this.facesSun) this.sunEntries++;
    this.facesSun = isInKeepOut;
  }

  noteErrors(errors: TrueErrors): void {
    this.errors.push(errors);
  }

  /**
   * A slip counts to the millisecond, and once it is seen twice running: after a gap, the flight software needs one
   * exchange to ask the board what time it is.
   */
  noteFlightTime(tS: number, benchS: number): void {
    const last = this.flight;
    const behindS = Math.round(1000 * (benchS - tS)) / 1000;
    const lastingS = last && Math.abs(last.behindS) < Math.abs(behindS) ? last.behindS : behindS;
    if (lastingS !== last?.lastingS) this.slips.push({ afterS: last?.tS ?? tS, behindS: lastingS });
    this.flight = { tS, behindS, lastingS };
  }

  add({ startS, endS, backgroundCps, source }: LightSpan): void {
    if (!source) return;
    const { pulsar, pulsedCps } = source;
    const last = this.exposures.at(-1);
    const continues = last?.pulsar === pulsar && last.endS === startS && endS - last.startS <= LONGEST_EXPOSURE_S;
    if (continues) this.exposures[this.exposures.length - 1] = { ...last, endS };
    else this.exposures.push({ pulsar, startS, endS, pulsedCps, backgroundCps, spinHz: source.frequencyHz(startS) });
  }

  isDue(untilS: number): boolean {
    return untilS >= this.reportedS + REPORT_EVERY_S;
  }

  report(untilS: number): void {
    const { exposures, sunEntries, errors, slips } = this;
    this.onExposure?.({ untilS, exposures, sunEntries, errors, flightS: this.flight?.tS, slips });
    [this.exposures, this.errors, this.slips] = [[], [], []];
    this.sunEntries = 0;
    this.reportedS = untilS;
  }
}
