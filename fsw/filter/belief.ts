import { copyOf, zeros } from '../../core/math/zeros.js';
import { TRANSITION_COLUMNS } from '../../core/orbit/orbit-step.js';

/** Where each quantity stands in the filter's state. Position (km) and velocity (km/s) take the first six places. */
export const DRAG = 6;
/** Time tag minus true time, in s. */
export const CLOCK = 7;
export const CLOCK_DRIFT = 8;
/** In Hz. Only a hypothesis that one pulsar is drifting from its timing model uses it, for that pulsar's offset. */
export const BIAS_DRIFT = 9;
/** The states that follow these are carried only when they are needed, and `StateModel` knows their places. */
export const FIXED_STATES = 10;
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
  size: number;
  mean: Float64Array;
  covariance: Float64Array;

  constructor({ mean, covariance }: { mean: ArrayLike<number>; covariance: ArrayLike<number> }) {
    this.size = mean.length;
    this.mean = copyOf(mean);
    this.covariance = copyOf(covariance);
  }

  /** A copy, made in `spare` if that has the same size. */
  copyTo(spare?: Belief): Belief {
    if (spare?.size !== this.size) return new Belief(this);
    spare.mean.set(this.mean);
    spare.covariance.set(this.covariance);
    return spare;
  }

  /** Adds a state that is known to be 0. */
  extend(): void {
    const { size, mean, covariance } = this;
    this.size++;
    this.mean = copyOf([...mean, 0]);
    this.covariance = zeros((size + 1) ** 2);
    for (let i = 0; i < size; i++) this.covariance.set(covariance.subarray(i * size, (i + 1) * size), i * (size + 1));
  }

  variance(state: number): number {
    return this.covariance[state * (this.size + 1)];
  }

  get positionVariance(): number {
    return this.variance(0) + this.variance(1) + this.variance(2);
  }

  /** The covariance of the first so many states; of the orbit, by default. */
  leading(count: number = 6): number[] {
    const { size, covariance } = this;
    const block = new Array<number>(count * count);
    for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) block[count * i + j] = covariance[i * size + j];
    return block;
  }

  /** Adds a 6×6 matrix to the orbit's covariance. */
  addToOrbit(block: ArrayLike<number>): void {
    for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) this.covariance[i * this.size + j] += block[6 * i + j];
  }

  widen(state: number, variance: number): void {
    this.covariance[state * (this.size + 1)] += variance;
  }

  correlate(first: number, second: number, covariance: number): void {
    this.covariance[first * this.size + second] += covariance;
    this.covariance[second * this.size + first] += covariance;
  }

  widenOrbit(positionVariance: number, velocityVariance: number): void {
    for (let axis = 0; axis < 3; axis++) {
      this.widen(axis, positionVariance);
      this.widen(axis + 3, velocityVariance);
    }
  }

  /** Forgets all that is known of one state. */
  restart(state: number, variance: number, mean: number = 0): void {
    const { size, covariance } = this;
    this.mean[state] = mean;
    for (let i = 0; i < size; i++) covariance[state * size + i] = covariance[i * size + state] = 0;
    this.widen(state, variance);
  }

  /** Shrinks one state's variance to at most this, and keeps its correlations. */
  cap(state: number, variance: number): void {
    const { size, covariance } = this;
    if (this.variance(state) <= variance) return;
    const factor = Math.sqrt(variance / this.variance(state));
    for (let i = 0; i < size; i++) {
      covariance[state * size + i] *= factor;
      covariance[i * size + state] *= factor;
    }
  }

  /**
   * Q = q·[[T³/3, T²/2], [T²/2, T]], for a state whose rate is a random walk of density q.
   * @param earlierS how long before the span's end this belief stands; Q is carried back to then
   */
  addRateNoise(state: number, rate: number, density: number, spanS: number, earlierS: number = 0): void {
    const variance = density * spanS;
    const leverS = spanS / 2 - earlierS;
    this.widen(state, variance * (leverS * leverS + (spanS * spanS) / 12));
    this.correlate(state, rate, variance * leverS);
    this.widen(rate, variance);
  }

  addAccelerationNoise(density: number, spanS: number): void {
    for (let axis = 0; axis < 3; axis++) this.addRateNoise(axis, axis + 3, density, spanS);
  }

  /** x ← F·x and P ← F·P·Fᵀ, where F is the orbit's 6×7 transition matrix, and the clock's drift over `spanS`. */
  propagate(transition: Float64Array, spanS: number): void {
    const { size, covariance } = this;
    F.set(transition);
    advance(this.mean, 0, 1, spanS);
    // A later state with no variance has a row and a column of zeros, which stay so.
    const isClockKnown = this.variance(CLOCK) === 0 && this.variance(CLOCK_DRIFT) === 0;
    const isIdle = (i: number): boolean => (i === CLOCK ? isClockKnown : i >= DRAG && covariance[i * size + i] === 0);
    for (let i = 0; i < size; i++) if (!isIdle(i)) advance(covariance, i, size, spanS);
    // F leaves the later states alone, so their rows of the result are their columns of F·P.
    for (let i = 0; i < size; i++) {
      if (isIdle(i)) continue;
      if (i <= CLOCK) advance(covariance, i * size, 1, spanS);
      else for (let j = 0; j <= CLOCK; j++) covariance[i * size + j] = covariance[j * size + i];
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

  /** P·rowᵀ: how each state varies with the scalar row·x. A row names one pulsar, so most of it is 0. */
  reach(row: Float64Array, reach: Float64Array = zeros(this.size)): Float64Array {
    const { size, covariance } = this;
    for (let j = 0; j < size; j++) reach[j] = 0;
    for (let i = 0; i < size; i++) {
      const entry = row[i];
      if (entry === 0 || covariance[i * size + i] === 0) continue;
      for (let j = 0, k = i * size; j < size; j++, k++) reach[j] += entry * covariance[k];
    }
    return reach;
  }

  /** The distribution of the scalar row·x. It leaves P·rowᵀ in `reach`. */
  predict(row: Float64Array, reach: Float64Array = zeros(this.size)): Moments {
    this.reach(row, reach);
    let mean = 0;
    let variance = 0;
    for (let i = 0; i < this.size; i++) {
      mean += row[i] * this.mean[i];
      variance += row[i] * reach[i];
    }
    return { mean, variance };
  }

  /**
   * Takes in what has been learned of a scalar whose `reach` is given: its distribution was `prior`, and is now
   * `posterior`. x += k·(μ′ − μ) and P −= k·kᵀ·(σ² − σ′²), with k = P·rowᵀ/σ². For a Gaussian measurement this is
   * Kalman's update.
   */
  absorb(reach: Float64Array, prior: Moments, posterior: Moments): void {
    const { size, mean, covariance } = this;
    const shift = (posterior.mean - prior.mean) / prior.variance;
    const shrink = (prior.variance - posterior.variance) / (prior.variance * prior.variance);
    for (let i = 0; i < size; i++) {
      if (reach[i] === 0) continue;
      mean[i] += reach[i] * shift;
      const scaled = reach[i] * shrink;
      for (let j = 0; j <= i; j++) covariance[j * size + i] = covariance[i * size + j] -= scaled * reach[j];
    }
  }

  /** Narrows the belief as a measurement of row·x would that came out as expected. Returns Kalman's gain. */
  expect(row: Float64Array, noiseVariance: number): Float64Array {
    const reach = zeros(this.size);
    const variance = this.predict(row, reach).variance + noiseVariance;
    this.absorb(reach, { mean: 0, variance }, { mean: 0, variance: 0 });
    for (let i = 0; i < this.size; i++) reach[i] /= variance;
    return reach;
  }

  /** Becomes the Gaussian with the mean and covariance of a mixture, in which `other` has the given share. */
  blend(other: Belief, share: number): void {
    const { size, mean, covariance } = this;
    const { mean: otherMean, covariance: otherCovariance } = other;
    for (let i = 0; i < size; i++) {
      const apart = (otherMean[i] - mean[i]) * (1 - share);
      if (apart === 0 && covariance[i * size + i] === 0 && otherCovariance[i * size + i] === 0) continue;
      for (let j = 0, k = i * size; j <= i; j++, k++) {
        const change = share * (otherCovariance[k] - covariance[k] + apart * (otherMean[j] - mean[j]));
        covariance[j * size + i] = covariance[k] += change;
      }
    }
    for (let i = 0; i < size; i++) mean[i] += share * (otherMean[i] - mean[i]);
  }

  snapshot(): BeliefSnapshot {
    return { mean: [...this.mean], covariance: [...this.covariance] };
  }
}

/** The transition matrix in use. V8 reads a module's constant at a fixed place with no checks. */
const F = new Float64Array(6 * DYNAMIC_STATES);

/**
 * Applies `F` to one state vector that lies in `values` from `first`, in steps of `stride`. It is written out, because
 * every hypothesis comes through here twenty times at each step.
 */
function advance(values: Float64Array, first: number, stride: number, spanS: number): void {
  const x = values[first];
  const y = values[first + stride];
  const z = values[first + 2 * stride];
  const vx = values[first + 3 * stride];
  const vy = values[first + 4 * stride];
  const vz = values[first + 5 * stride];
  const drag = values[first + DRAG * stride];
  values[first] = F[0] * x + F[1] * y + F[2] * z + (F[3] * vx + F[4] * vy + F[5] * vz) + F[6] * drag;
  values[first + stride] = F[7] * x + F[8] * y + F[9] * z + (F[10] * vx + F[11] * vy + F[12] * vz) + F[13] * drag;
  values[first + 2 * stride] =
    F[14] * x + F[15] * y + F[16] * z + (F[17] * vx + F[18] * vy + F[19] * vz) + F[20] * drag;
  values[first + 3 * stride] =
    F[21] * x + F[22] * y + F[23] * z + (F[24] * vx + F[25] * vy + F[26] * vz) + F[27] * drag;
  values[first + 4 * stride] =
    F[28] * x + F[29] * y + F[30] * z + (F[31] * vx + F[32] * vy + F[33] * vz) + F[34] * drag;
  values[first + 5 * stride] =
    F[35] * x + F[36] * y + F[37] * z + (F[38] * vx + F[39] * vy + F[40] * vz) + F[41] * drag;
  values[first + CLOCK * stride] += spanS * values[first + CLOCK_DRIFT * stride];
}
