import { DAY_S } from '../../core/constants.js';
import { solveSymmetric } from '../../core/math/matrix.js';
import { mean } from '../../core/math/statistics.js';
import type { Deviation, EstimateSample } from '../../ground/pages/samples.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';
import type { AccuracySummary, ConsistencySummary, ErrorFigures, MissingEstimates, Quantity } from './summary.js';

/** The thesis counts a case above this as diverged. */
const DIVERGED_KM = 10;
/** A day's estimates, with both its ends. */
const DAY_ROWS = DAY_S / ESTIMATE_PERIOD_S + 1;

const QUANTITIES: Record<Quantity, (deviation: Deviation) => number> = {
  positionKm: ({ positionKm }) => positionKm,
  velocityKmS: ({ velocityMS }) => velocityMS / 1000,
  smaKm: ({ smaKm }) => smaKm,
  radialKm: ({ ricKm }) => ricKm[0],
  inTrackKm: ({ ricKm }) => ricKm[1],
  crossTrackKm: ({ ricKm }) => ricKm[2],
};

const column = (): Float64Array => new Float64Array(DAY_ROWS);

function rms(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** eᵀP⁻¹e; infinite if the covariance is not positive definite. */
export function nees(state: readonly number[], covariance: readonly number[], truth: ArrayLike<number>): number {
  const error = state.map((value, i) => value - truth[i]);
  const weighted = solveSymmetric(covariance, error);
  return weighted ? error.reduce((sum, value, i) => sum + value * weighted[i], 0) : Infinity;
}

function figuresOf(errors: readonly number[], sigmas: readonly number[]): ErrorFigures {
  return {
    mean: mean(errors),
    rms: rms(errors),
    max: Math.max(...errors),
    mean3Sigma: 3 * mean(sigmas),
    shareWithin3Sigma: errors.filter((error, i) => error <= 3 * sigmas[i]).length / errors.length,
  };
}

/** Scores estimates against the truth as they come. The last day of them is kept in columns that wrap round. */
export class Accuracy {
  private readonly timesS = column().fill(-Infinity);
  private readonly nees = column();
  private readonly boundsKm = column();
  private readonly quantities = Object.entries(QUANTITIES).map(([name, pick]) => ({
    name,
    pick,
    errors: column(),
    sigmas: column(),
  }));
  private count = 0;
  private latest?: { readonly tS: number; readonly errorKm: number };
  private isLatestScored = false;
  private underSinceS?: number;
  private misleadingS = 0;
  private longestMisleadingS = 0;

  add({ tS, sigma, error, trusted }: EstimateSample, neesNow: number, boundKm: number): void {
    this.isLatestScored = error !== undefined;
    if (!error) return;
    const isFar = !(error.positionKm < DIVERGED_KM);
    this.underSinceS = isFar ? undefined : (this.underSinceS ?? tS);
    const isMisleading = trusted && isFar && !(error.positionKm <= 3 * sigma.positionKm);
    this.misleadingS = isMisleading ? this.misleadingS + tS - (this.latest?.tS ?? tS) : 0;
    this.longestMisleadingS = Math.max(this.longestMisleadingS, this.misleadingS);
    this.latest = { tS, errorKm: error.positionKm };

    const row = this.count++ % DAY_ROWS;
    this.timesS[row] = tS;
    this.nees[row] = neesNow;
    this.boundsKm[row] = boundKm;
    for (const { pick, errors, sigmas } of this.quantities) {
      errors[row] = Math.abs(pick(error));
      sigmas[row] = pick(sigma);
    }
  }

  /** @param endS where the last day ends; by default, at the last estimate that could be scored */
  summary(endS?: number, missing?: MissingEstimates): Partial<AccuracySummary> | undefined {
    if (!this.latest) return undefined;
    if (this.lastDay(this.nees, endS).length === 0) return { diverged: true };
    const reachesEnd = this.isLatestScored && !missing?.endsEarlyByS;
    const lastDay = Object.fromEntries(
      this.quantities.map(({ name, errors, sigmas }) => [
        name,
        figuresOf(this.lastDay(errors, endS), this.lastDay(sigmas, endS)),
      ]),
    ) as AccuracySummary['lastDay'];
    const boundKm = rms(this.lastDay(this.boundsKm, endS));
    return {
      lastDayMeanKm: lastDay.positionKm.mean,
      finalErrorKm: reachesEnd ? this.latest.errorKm : undefined,
      under10KmAfterS: missing?.endsEarlyByS ? undefined : this.underSinceS,
      diverged: !(lastDay.positionKm.mean <= DIVERGED_KM) || missing?.inLastDay === true,
      lastDay,
      bound: { lastDayRmsKm: boundKm, errorOverBound: lastDay.positionKm.rms / boundKm },
    };
  }

  consistency(endS?: number): Omit<ConsistencySummary, 'meanNis'> {
    if (!this.latest) return {};
    const values = this.lastDay(this.nees, endS);
    return { meanNees: values.length > 0 ? mean(values) : undefined, longestMisleadingS: this.longestMisleadingS };
  }

  /** Where estimates are missing, a column reaches back further than a day. */
  private lastDay(values: Float64Array, endS: number = this.latest?.tS ?? 0): number[] {
    const fromS = endS - DAY_S;
    return [...values].filter((_, row) => this.timesS[row] >= fromS);
  }
}
