import { copyOf, zeros } from '../../core/math/zeros.js';
import { TRANSITION_COLUMNS } from '../../core/orbit/orbit-step.js';

/** Where each quantity stands in the filter's state. Position (km) and velocity (km/s) take the first six places. */
export const DRAG = 6;
/** Time tag minus true time, in s. */
export const CLOCK = 7;
export const CLOCK_DRIFT = 8;
/** In Hz. Only a hypothesis that one pulsar is drifting from its timing model uses it, for that pulsar's bias. */
export const BIAS_DRIFT = 9;
/** Each pulsar's phase bias follows, in cycles. */
export const FIRST_BIAS = 10;
/** How many leading states the orbit depends on: the columns of a transition matrix. */
export const DYNAMIC_STATES = TRANSITION_COLUMNS;

export interface BeliefSnapshot {
  readonly mean: readonly number[];
  readonly covariance: readonly number[];
}

export interface Moments {
  readonly mean: number;
  readonly variance: number;
}

/** A Gaussian over the filter's state. Orbit and drag are deviations from the reference trajectory, at its anchor. */
export class Belief {
  readonly size: number;
  readonly mean: Float64Array;
  readonly covariance: Float64Array;

  constructor({ mean, covariance }: { mean: ArrayLike<number>; covariance: ArrayLike<number> }) {
    this.size = mean.length;
    this.mean = copyOf(mean);
    this.covariance = copyOf(covariance);
  }

  /** This belief with one more state, of mean 0. */
  extended(variance: number): Belief {
    const { size } = this;
    const grown = new Belief({ mean: [...this.mean, 0], covariance: new Float64Array((size + 1) ** 2) });
    for (let i = 0; i < size; i++)
      grown.covariance.set(this.covariance.subarray(i * size, (i + 1) * size), i * (size + 1));
    grown.widen(size, variance);
    return grown;
  }

  variance(state: number): number {
    return this.covariance[state * (this.size + 1)];
  }

  get positionVariance(): number {
    return this.variance(0) + this.variance(1) + this.variance(2);
  }

  widen(state: number, variance: number): void {
    this.covariance[state * (this.size + 1)] += variance;
  }

  widenOrbit(positionVariance: number, velocityVariance: number): void {
    for (let axis = 0; axis < 3; axis++) {
      this.widen(axis, positionVariance);
      this.widen(axis + 3, velocityVariance);
    }
  }

  /** Forgets all that is known of one state. */
  restart(state: number, variance: number): void {
    const { size, covariance } = this;
    this.mean[state] = 0;
    for (let i = 0; i < size; i++) covariance[state * size + i] = covariance[i * size + state] = 0;
    this.widen(state, variance);
  }

  /** Q = q·[[T³/3, T²/2], [T²/2, T]] on each axis, for white acceleration of density q. */
  addAccelerationNoise(density: number, spanS: number): void {
    const { size, covariance } = this;
    this.widenOrbit((density * spanS ** 3) / 3, density * spanS);
    for (let axis = 0; axis < 3; axis++) {
      covariance[axis * size + axis + 3] += (density * spanS ** 2) / 2;
      covariance[(axis + 3) * size + axis] += (density * spanS ** 2) / 2;
    }
  }

  /** x ← F·x and P ← F·P·Fᵀ, where F is the orbit's 6×7 transition matrix, and the clock's drift over `spanS`. */
  propagate(transition: Float64Array, spanS: number): void {
    const { size, covariance } = this;
    advance(this.mean, 0, 1, transition, spanS);
    for (let i = 0; i < size; i++) advance(covariance, i, size, transition, spanS);
    // F leaves the biases alone, so their rows of the result are their columns of F·P.
    for (let i = 0; i < size; i++) {
      if (i <= CLOCK) advance(covariance, i * size, 1, transition, spanS);
      else for (let j = 0; j < i; j++) covariance[i * size + j] = covariance[j * size + i];
    }
    for (let i = 0; i <= CLOCK; i++) for (let j = 0; j < i; j++) covariance[j * size + i] = covariance[i * size + j];
  }

  /** Lets one state grow for `spanS` at the rate that another holds. */
  integrate(state: number, rate: number, spanS: number): void {
    const { size, covariance } = this;
    this.mean[state] += spanS * this.mean[rate];
    for (let j = 0; j < size; j++) covariance[state * size + j] += spanS * covariance[rate * size + j];
    for (let i = 0; i < size; i++) covariance[i * size + state] += spanS * covariance[i * size + rate];
  }

  /** P·rowᵀ: how each state varies with the scalar row·x. */
  reach(row: Float64Array): Float64Array {
    const { size, covariance } = this;
    const reach = zeros(size);
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += covariance[i * size + j] * row[j];
      reach[i] = sum;
    }
    return reach;
  }

  /** The distribution of the scalar row·x. */
  predict(row: Float64Array): Moments {
    const { size, covariance } = this;
    let mean = 0;
    let variance = 0;
    for (let i = 0; i < size; i++) {
      if (row[i] === 0) continue;
      let reach = 0;
      for (let j = 0; j < size; j++) reach += covariance[i * size + j] * row[j];
      mean += row[i] * this.mean[i];
      variance += row[i] * reach;
    }
    return { mean, variance };
  }

  /**
   * Takes in what has been learned of the scalar row·x: its distribution was `prior`, and is now `posterior`.
   * x += k·(μ′ − μ) and P −= k·kᵀ·(σ² − σ′²), with k = P·rowᵀ/σ². For a Gaussian measurement this is Kalman's update.
   */
  absorb(row: Float64Array, prior: Moments, posterior: Moments): void {
    const { size, mean, covariance } = this;
    const reach = this.reach(row);
    const shift = (posterior.mean - prior.mean) / prior.variance;
    const shrink = (prior.variance - posterior.variance) / (prior.variance * prior.variance);
    for (let i = 0; i < size; i++) {
      mean[i] += reach[i] * shift;
      for (let j = 0; j < size; j++) covariance[i * size + j] -= reach[i] * reach[j] * shrink;
    }
  }

  /** Becomes the Gaussian with the mean and covariance of a mixture, in which `other` has the given share. */
  blend(other: Belief, share: number): void {
    const { size, mean, covariance } = this;
    for (let i = 0; i < size; i++) {
      const apart = (other.mean[i] - mean[i]) * (1 - share);
      for (let j = 0, k = i * size; j < size; j++, k++) {
        covariance[k] += share * (other.covariance[k] - covariance[k] + apart * (other.mean[j] - mean[j]));
      }
    }
    for (let i = 0; i < size; i++) mean[i] += share * (other.mean[i] - mean[i]);
  }

  snapshot(): BeliefSnapshot {
    return { mean: [...this.mean], covariance: [...this.covariance] };
  }
}

/**
 * Applies the transition to one state vector that lies in `values` from `first`, in steps of `stride`. It is written
 * out, because every hypothesis comes through here twenty times at each step.
 */
function advance(values: Float64Array, first: number, stride: number, transition: Float64Array, spanS: number): void {
  const x = values[first];
  const y = values[first + stride];
  const z = values[first + 2 * stride];
  const vx = values[first + 3 * stride];
  const vy = values[first + 4 * stride];
  const vz = values[first + 5 * stride];
  const drag = values[first + DRAG * stride];
  for (let i = 0, k = 0; i < 6; i++, k += DYNAMIC_STATES) {
    const fromPosition = transition[k] * x + transition[k + 1] * y + transition[k + 2] * z;
    const fromVelocity = transition[k + 3] * vx + transition[k + 4] * vy + transition[k + 5] * vz;
    values[first + i * stride] = fromPosition + fromVelocity + transition[k + DRAG] * drag;
  }
  values[first + CLOCK * stride] += spanS * values[first + CLOCK_DRIFT * stride];
}
