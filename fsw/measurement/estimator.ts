import type { AnchorMove } from '../filter/orbit-filter.js';
import type { PulseSnapshot } from './pulse-watch.js';
import type { Exposure, Fold } from './window-fold.js';

/** What some photons say of the estimate, in natural logarithms of odds. */
export interface Evidence {
  /** For a pulse where the filter expected it, against none. */
  readonly support: number;
  /** For a pulse anywhere, against one where the filter expected it. */
  readonly surprise: number;
}

/** What the filter made of some photons. */
export interface Outcome {
  /** Measured minus predicted phase, in cycles, and the spread expected of it. */
  readonly residual: number;
  readonly residualSigma: number;
  readonly residualHz?: number;
  readonly noiseSigma: number;
  readonly nis: number;
  /** The phase offset from the reference trajectory that the filter expected. */
  readonly predicted: number;
  /** Empty if the filter used it. */
  readonly rejection: string;
  readonly evidence?: Evidence;
  /** The evidence against this pulsar's pulse that its windows have gathered so far. */
  readonly pulseDoubt?: number;
}

export interface Finding extends Outcome {
  readonly folds: readonly Fold[];
  readonly backgroundFactor: number;
}

export const NO_EVENTS: Outcome = {
  residual: 0,
  residualSigma: 0,
  noiseSigma: 0,
  nis: 0,
  predicted: 0,
  rejection: 'no events',
};

const SCRAP_S = 20;
/** A window that takes under 2% from the variance of its phase, and lies within 2σ, changes no plan. */
const ROUTINE = { spread: 1.01, nis: 4 };

export function isRoutine({ rejection, residualSigma, noiseSigma, nis }: Outcome): boolean {
  return rejection === '' && residualSigma < ROUTINE.spread * noiseSigma && nis < ROUTINE.nis;
}

/** Slews and occultations leave short scraps. One without a photon is no measurement, and no fault. */
export function isScrap(fold: Fold): boolean {
  return fold.exposureS < SCRAP_S && isEmpty(fold);
}

export function isEmpty(fold: Fold): boolean {
  return fold.events === 0 && fold.samples.length === 0;
}

/** What has been learned of each pulsar's pulse. */
export type EstimatorSnapshot = readonly (readonly [string, PulseSnapshot])[];

/** Turns exposures into updates of the filter, and reports each as a `Finding`. */
export interface Estimator {
  add(exposure: Exposure): void;
  /** Time has reached `nowS`: measures whatever is due. */
  advance(nowS: number): void;
  /** True while photons are being folded on the present reference trajectory, which must then stay. */
  readonly isFolding: boolean;
  /** When the next measurement will be made, if that is known. */
  readonly dueS?: number;
  /** Carries finished folds over to the new reference. */
  follow?(move: AnchorMove): void;
  /** The exposure held towards a pulsar's next measurement. */
  collectedS?(pulsar: string): number;
  /** Drops what has been collected. */
  discard(): void;
  /** A pulsar has a new timing model: drops what was gathered under the old one, whose error it would carry over. */
  forget(pulsar: string): void;
  snapshot?(): EstimatorSnapshot;
}
