import { identity, multiply, transpose } from '../../core/math/matrix.js';
import { DYNAMIC_STATES as SIZE } from '../filter/belief.js';
import { type Forecast, NODE_S } from './forecast.js';
import type { Situation } from './scheduler.js';

/** Twelve hours ahead, in steps short enough to sample a low orbit ten times. */
const STEP_NODES = 16;
const STEPS = 90;

const weights = new WeakMap<Forecast, Float64Array>();

/** Kalman's update of the covariance, and of the matrix that takes a starting error to what is left of it. */
function measure(covariance: Float64Array, remainder: Float64Array, row: Float64Array, noiseVariance: number): void {
  const reach = multiply(covariance, row, SIZE);
  const variance = multiply(row, reach, SIZE)[0] + noiseVariance;
  const seen = multiply(row, remainder, SIZE);
  for (let i = 0; i < SIZE; i++) {
    for (let j = 0; j < SIZE; j++) {
      covariance[i * SIZE + j] -= (reach[i] * reach[j]) / variance;
      remainder[i * SIZE + j] -= (reach[i] * seen[j]) / variance;
    }
  }
}

function workOutWeight({ forecast, belief, candidates }: Situation): Float64Array {
  const covariance = identity(SIZE).map((_, k) => belief.covariance[Math.floor(k / SIZE) * belief.size + (k % SIZE)]);
  const remainder = identity(SIZE);
  const positions = new Float64Array(3 * STEPS * SIZE);
  for (let step = 0; step < STEPS; step++) {
    const node = Math.floor(forecast.startS / NODE_S) + (step + 0.5) * STEP_NODES;
    const transition = forecast.transitionAt(node * NODE_S);
    const view = forecast.viewAt(node);
    // A stand-in for the plans to come: the visible pulsars share the time in proportion to their ranging power.
    const visible = candidates.filter((target) => !view.obstruction(target.direction));
    const powers = visible.map((target) => target.informationPerS(view.backgroundFactor) * target.spinHz ** 2);
    const totalPower = powers.reduce((sum, power) => sum + power, 0);
    visible.forEach((target, i) => {
      const information =
        (target.informationPerS(view.backgroundFactor) * STEP_NODES * NODE_S * powers[i]) / totalPower;
      if (information > 0) measure(covariance, remainder, forecast.sensitivity(target, transition), 1 / information);
    });
    positions.set(multiply(transition.subarray(0, 3 * SIZE), remainder, SIZE), 3 * step * SIZE);
  }
  return multiply(transpose(positions, SIZE), positions, 3 * STEPS).map((sum) => sum / STEPS);
}

/**
 * W, such that an error x at the forecast's start adds xᵀ·W·x to the mean square position error of the hours ahead.
 * The filter will go on measuring, so only the part of x that those measurements leave is counted: time is better
 * spent now on what will be hard to learn later.
 */
export function lastingWeight(situation: Situation): Float64Array {
  const weight = weights.get(situation.forecast) ?? workOutWeight(situation);
  weights.set(situation.forecast, weight);
  return weight;
}
