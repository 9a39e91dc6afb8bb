import { DAY_S } from '../../core/constants.js';
import { solveSymmetric } from '../../core/math/matrix.js';
import { mean } from '../../core/math/statistics.js';
import type { Deviation, EstimateSample } from '../../ground/report/samples.js';
import type { AccuracySummary, ConsistencySummary, ErrorFigures } from './summary.js';

/** The thesis counts a case above this as diverged. */
const DIVERGED_KM = 10;
/** Rows older than a day are dropped in lots of this many. */
const KEPT_ROWS = 2048;

interface Row {
  readonly tS: number;
  readonly error: Deviation;
  readonly sigma: Deviation;
  readonly nees: number;
  readonly boundKm: number;
}

function rms(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** eᵀP⁻¹e; infinite if the covariance is not positive definite. */
export function nees(state: readonly number[], covariance: readonly number[], truth: ArrayLike<number>): number {
  const error = state.map((value, i) => value - truth[i]);
  const weighted = solveSymmetric(covariance, error);
  return weighted ? error.reduce((sum, value, i) => sum + value * weighted[i], 0) : Infinity;
}

function figuresOf(rows: readonly Row[], pick: (deviation: Deviation) => number): ErrorFigures {
  const errors = rows.map(({ error }) => Math.abs(pick(error)));
  const limits = rows.map(({ sigma }) => 3 * pick(sigma));
  return {
    mean: mean(errors),
    rms: rms(errors),
    max: Math.max(...errors),
    mean3Sigma: mean(limits),
    shareWithin3Sigma: errors.filter((error, i) => error <= limits[i]).length / rows.length,
  };
}

/** Scores estimates against the truth as they come, and keeps only the last day of them. */
export class Accuracy {
  private rows: Row[] = [];
  private underSinceS?: number;
  private misleadingS = 0;
  private longestMisleadingS = 0;

  add({ tS, sigma, error, trusted }: EstimateSample, neesNow: number, boundKm: number): void {
    if (!error) return;
    const isFar = !(error.positionKm < DIVERGED_KM);
    this.underSinceS = isFar ? undefined : (this.underSinceS ?? tS);
    const isMisleading = trusted && isFar && !(error.positionKm <= 3 * sigma.positionKm);
    this.misleadingS = isMisleading ? this.misleadingS + tS - (this.rows.at(-1)?.tS ?? tS) : 0;
    this.longestMisleadingS = Math.max(this.longestMisleadingS, this.misleadingS);
    if (this.rows.push({ tS, error, sigma, nees: neesNow, boundKm }) > KEPT_ROWS) this.rows = this.lastDay();
  }

  summary(): AccuracySummary | undefined {
    const rows = this.lastDay();
    if (rows.length === 0) return undefined;
    const positionKm = figuresOf(rows, (deviation) => deviation.positionKm);
    const boundKm = rms(rows.map((row) => row.boundKm));
    return {
      lastDayMeanKm: positionKm.mean,
      finalErrorKm: rows[rows.length - 1].error.positionKm,
      under10KmAfterS: this.underSinceS,
      diverged: !(positionKm.mean <= DIVERGED_KM),
      lastDay: {
        positionKm,
        velocityKmS: figuresOf(rows, ({ velocityMS }) => velocityMS / 1000),
        smaKm: figuresOf(rows, ({ smaKm }) => smaKm),
        radialKm: figuresOf(rows, ({ ricKm }) => ricKm[0]),
        inTrackKm: figuresOf(rows, ({ ricKm }) => ricKm[1]),
        crossTrackKm: figuresOf(rows, ({ ricKm }) => ricKm[2]),
      },
      bound: { lastDayRmsKm: boundKm, errorOverBound: positionKm.rms / boundKm },
    };
  }

  consistency(): Omit<ConsistencySummary, 'meanNis'> {
    if (this.rows.length === 0) return {};
    return { meanNees: mean(this.lastDay().map((row) => row.nees)), longestMisleadingS: this.longestMisleadingS };
  }

  private lastDay(): Row[] {
    const fromS = (this.rows.at(-1)?.tS ?? 0) - DAY_S;
    return this.rows.filter(({ tS }) => tS >= fromS);
  }
}
