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
export const DYNAMIC_STATES = 7;

export interface BeliefSnapshot {
  readonly mean: readonly number[];
  readonly covariance: readonly number[];
}

export interface Moments {
  readonly mean: number;
  readonly variance: number;
}

const scratch = new Float64Array(6);

/** A Gaussian over the filter's state. Orbit and drag are deviations from the reference trajectory, at its anchor. */
export class Belief {
  readonly size: number;
  readonly mean: Float64Array;
  readonly covariance: Float64Array;

  constructor({ mean, covariance }: { mean: ArrayLike<number>; covariance: ArrayLike<number> }) {
    this.size = mean.length;
    this.mean = new Float64Array(mean);
    this.covariance = new Float64Array(covariance);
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
    for (let i = 0; i < size; i++) advance(covariance, i * size, 1, transition, spanS);
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) covariance[j * size + i] = covariance[i * size + j];
  }

  /** Lets one state grow for `spanS` at the rate that another holds. */
  integrate(state: number, rate: number, spanS: number): void {
    const { size, covariance } = this;
    this.mean[state] += spanS * this.mean[rate];
    for (let j = 0; j < size; j++) covariance[state * size + j] += spanS * covariance[rate * size + j];
    for (let i = 0; i < size; i++) covariance[i * size + state] += spanS * covariance[i * size + rate];
  }

  /** The distribution of the scalar row·x. */
  predict(row: Float64Array): Moments {
    const { size, covariance } = this;
    let mean = 0;
    let variance = 0;
    for (let i = 0; i < size; i++) {
      if (row[i] === 0) continue;
      mean += row[i] * this.mean[i];
      for (let j = 0; j < size; j++) variance += row[i] * covariance[i * size + j] * row[j];
    }
    return { mean, variance };
  }

  /**
   * Takes in what has been learned of the scalar row·x: its distribution was `prior`, and is now `posterior`.
   * x += k·(μ′ − μ) and P −= k·kᵀ·(σ² − σ′²), with k = P·rowᵀ/σ². For a Gaussian measurement this is Kalman's update.
   */
  absorb(row: Float64Array, prior: Moments, posterior: Moments): void {
    const { size, mean, covariance } = this;
    const gain = new Array<number>(size).fill(0);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) gain[i] += (covariance[i * size + j] * row[j]) / prior.variance;
    const shrink = prior.variance - posterior.variance;
    for (let i = 0; i < size; i++) {
      mean[i] += gain[i] * (posterior.mean - prior.mean);
      for (let j = 0; j < size; j++) covariance[i * size + j] -= gain[i] * gain[j] * shrink;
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

/** Applies the transition to one state vector that lies in `values` from `first`, in steps of `stride`. */
function advance(values: Float64Array, first: number, stride: number, transition: Float64Array, spanS: number): void {
  for (let i = 0; i < 6; i++) {
    let sum = 0;
    for (let j = 0; j < DYNAMIC_STATES; j++) sum += transition[i * DYNAMIC_STATES + j] * values[first + j * stride];
    scratch[i] = sum;
  }
  for (let i = 0; i < 6; i++) values[first + i * stride] = scratch[i];
  values[first + CLOCK * stride] += spanS * values[first + CLOCK_DRIFT * stride];
}
