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

/** What the detector was exposed to since the last report. It goes to the scorer, never to the flight software. */
export interface ExposureReport {
  readonly untilS: number;
  readonly exposures: readonly TrueExposure[];
  /** How often its axis entered the Sun keep-out. */
  readonly sunEntries: number;
  readonly errors?: readonly TrueErrors[];
}

export class ExposureLog {
  private exposures: TrueExposure[] = [];
  private errors: TrueErrors[] = [];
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

  add({ startS, endS, backgroundCps, source }: LightSpan): void {
    if (!source) return;
    const { pulsar, pulsedCps } = source;
    const last = this.exposures.at(-1);
    const continues = last?.pulsar === pulsar && last.endS === startS && endS - last.startS <= LONGEST_EXPOSURE_S;
    if (continues) this.exposures[this.exposures.length - 1] = { ...last, endS };
    else this.exposures.push({ pulsar, startS, endS, pulsedCps, backgroundCps, spinHz: source.frequencyHz(startS) });
  }

  reportIfDue(untilS: number, isLast: boolean): void {
    if (untilS < this.reportedS + REPORT_EVERY_S && !isLast) return;
    this.onExposure?.({ untilS, exposures: this.exposures, sunEntries: this.sunEntries, errors: this.errors });
    this.exposures = [];
    this.errors = [];
    this.sunEntries = 0;
    this.reportedS = untilS;
  }
}
