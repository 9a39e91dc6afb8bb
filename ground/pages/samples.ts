import { type Centre, centreNamed } from '../../core/bodies.js';
import { ricAxes } from '../../core/frames/ric.js';
import { type Vec3, dot, norm, subtract, vec3 } from '../../core/math/vec3.js';
import { semiMajorAxisGradient, semiMajorAxisKm } from '../../core/orbit/kepler.js';
import type { Instant } from '../../core/time/instant.js';
import { type Estimate, type Measurement, type SearchProgress, instantOf } from '../../proto/messages.js';

/** The same four quantities serve for an error and for its 1σ. */
export interface Deviation {
  readonly positionKm: number;
  readonly velocityMS: number;
  readonly smaKm: number;
  /** Radial, in-track and cross-track. */
  readonly ricKm: readonly number[];
}

/** An estimate, reduced to what is plotted. */
export interface EstimateSample {
  readonly tS: number;
  readonly state: readonly number[];
  readonly centre: Centre;
  readonly trusted: boolean;
  readonly search?: SearchProgress;
  readonly sigma: Deviation;
  readonly error?: Deviation;
  readonly boundKm?: number;
}

/** A measurement, reduced to what is plotted. */
export interface ResidualSample {
  readonly tS: number;
  readonly pulsar: string;
  readonly residualUs: number;
  readonly sigmaUs: number;
  readonly accepted: boolean;
  readonly rejection: string;
}

/** The 1σ of g·x, where x is the state: √(gᵀPg). A short g covers the position alone. */
function sigmaAlong(gradient: ArrayLike<number>, covariance: readonly number[]): number {
  let variance = 0;
  for (let i = 0; i < Math.min(6, gradient.length); i++)
    for (let j = 0; j < Math.min(6, gradient.length); j++)
      variance += gradient[i] * covariance[6 * i + j] * gradient[j];
  return Math.sqrt(variance);
}

function errorOf(state: readonly number[], truth: ArrayLike<number>, axes: readonly Vec3[], centre: Centre): Deviation {
  const offsetKm = subtract(state, truth);
  return {
    positionKm: norm(offsetKm),
    velocityMS: 1000 * norm(subtract(vec3(state, 3), vec3(truth, 3))),
    smaKm: semiMajorAxisKm(state, centre) - semiMajorAxisKm(truth, centre),
    ricKm: axes.map((axis) => dot(axis, offsetKm)),
  };
}

export function estimateSample(epoch: Instant, estimate: Estimate, truth?: ArrayLike<number>): EstimateSample {
  const { state, covariance, trusted, search } = estimate;
  const centre = centreNamed(estimate.centre);
  const axes = ricAxes(state);
  const sigma = {
    positionKm: Math.sqrt(covariance[0] + covariance[7] + covariance[14]),
    velocityMS: 1000 * Math.sqrt(covariance[21] + covariance[28] + covariance[35]),
    smaKm: sigmaAlong(semiMajorAxisGradient(state, centre), covariance),
    ricKm: axes.map((axis) => sigmaAlong(axis, covariance)),
  };
  const tS = instantOf(estimate.time).secondsSince(epoch);
  return {
    tS,
    state,
    centre,
    trusted,
    search,
    sigma,
    error: truth && errorOf(state, truth, axes, centre),
  };
}

export function residualSample(epoch: Instant, measurement: Measurement): ResidualSample {
  const { pulsar, accepted, rejection } = measurement;
  const periodUs = 1e6 / measurement.spinHz;
  return {
    tS: instantOf(measurement.time).secondsSince(epoch),
    pulsar,
    residualUs: measurement.residualCycles * periodUs,
    sigmaUs: measurement.residualSigmaCycles * periodUs,
    accepted,
    rejection,
  };
}
