import { identity } from '../../core/math/matrix.js';
import { zeros } from '../../core/math/zeros.js';
import type { View } from '../../core/visibility/sky.js';
import { Belief, DYNAMIC_STATES } from '../filter/belief.js';
import type { Target } from '../targets/target.js';
import { type Forecast, NODE_S } from './forecast.js';
import type { Situation } from './scheduler.js';

/** Twelve hours ahead, in steps short enough to sample a low orbit ten times, or in longer ones on a slow orbit. */
const HORIZON_NODES = 1440;
const STEP_NODES = { quick: 16, slow: 60 };
const SLOW_TURNING_S = 10_000;
const AXES = 3;

/** A quadratic form on those of the filter's states that are uncertain. */
export class LastingWeight {
  private readonly matrix: Float64Array;
  private readonly picked: Float64Array;

  constructor(readonly states: readonly number[]) {
    this.matrix = new Float64Array(states.length ** 2);
    this.picked = new Float64Array(states.length);
  }

  /** xᵀ·W·x, for x over the whole state. */
  of(error: Float64Array): number {
    const { states, matrix, picked } = this;
    const count = states.length;
    let total = 0;
    for (let i = 0; i < count; i++) {
      picked[i] = error[states[i]];
      let sum = (matrix[i * count + i] * picked[i]) / 2;
      for (let j = 0; j < i; j++) sum += matrix[i * count + j] * picked[j];
      total += sum * picked[i];
    }
    return 2 * total;
  }

  /** W += share·vᵀ·v. Only the lower triangle is kept. */
  add(vector: Float64Array, share: number): void {
    const { matrix } = this;
    const count = vector.length;
    for (let i = 0; i < count; i++) for (let j = 0; j <= i; j++) matrix[i * count + j] += share * vector[i] * vector[j];
  }
}

const weights = new WeakMap<Forecast, { size: number; weight: LastingWeight }>();

/** row·remainder: what is left, in the scalar row·x, of a starting error in each of `states`. */
function leftIn(row: Float64Array, remainder: Float64Array, states: readonly number[]): Float64Array {
  const count = states.length;
  const left = zeros(count);
  for (let i = 0; i < count; i++) {
    const entry = states[i] < row.length ? row[states[i]] : 0;
    if (entry !== 0) for (let j = 0; j < count; j++) left[j] += entry * remainder[i * count + j];
  }
  return left;
}

/**
 * A stand-in for the plans to come: the three best pulsars in view, one for each axis, share the time in proportion to
 * their ranging errors, which gives the least sum of variances. Were the brightest given the most, what it measures
 * would seem to come free later on, and on a slow orbit the scheduler would put it off for days.
 */
function likelyLooks(candidates: readonly Target[], view: View): { target: Target; informationPerS: number }[] {
  const best = candidates
    .filter((target) => !view.obstruction(target.direction))
    .map((target) => {
      const perS = target.informationPerS(view.backgroundFactor);
      return { target, perS, error: 1 / (target.spinHz * Math.sqrt(perS)) };
    })
    .filter(({ error }) => error < Infinity)
    .sort((a, b) => a.error - b.error)
    .slice(0, AXES);
  const total = best.reduce((sum, { error }) => sum + error, 0);
  return best.map(({ target, perS, error }) => ({ target, informationPerS: (perS * error) / total }));
}

function workOutWeight({ forecast, belief: present, states: model, candidates }: Situation): LastingWeight {
  const belief = new Belief(present);
  const states = [...belief.mean.keys()].filter((state) => belief.variance(state) > 0);
  const count = states.length;
  const weight = new LastingWeight(states);
  // It takes a starting error to what the measurements leave of it.
  const remainder = identity(count);
  const stepNodes = STEP_NODES[forecast.turningS(forecast.startS) > SLOW_TURNING_S ? 'slow' : 'quick'];
  const steps = HORIZON_NODES / stepNodes;
  for (let step = 0; step < steps; step++) {
    const node = Math.floor(forecast.startS / NODE_S) + (step + 0.5) * stepNodes;
    const sinceS = node * NODE_S - forecast.startS;
    const transition = forecast.transitionAt(node * NODE_S);
    const view = forecast.viewAt(node);
    model.addWander(belief, node * NODE_S, stepNodes * NODE_S, sinceS);
    for (const { target, informationPerS } of likelyLooks(candidates, view)) {
      const information = informationPerS * stepNodes * NODE_S;
      const row = model.phaseRow(target, sinceS, forecast.sensitivity(target, transition));
      const seen = leftIn(row, remainder, states);
      const gain = belief.expect(row, 1 / information);
      for (let i = 0; i < count; i++)
        for (let j = 0; j < count; j++) remainder[i * count + j] -= gain[states[i]] * seen[j];
    }
    for (let axis = 0; axis < 3; axis++) {
      const position = transition.subarray(axis * DYNAMIC_STATES, (axis + 1) * DYNAMIC_STATES);
      weight.add(leftIn(position, remainder, states), 1 / steps);
    }
  }
  return weight;
}

/**
 * W, such that an error x at the forecast's start adds xᵀ·W·x to the mean square position error of the hours ahead.
 * The filter will go on measuring, so only the part of x that those measurements leave is counted: time is better
 * spent now on what will be hard to learn later. An error of the clock or of a timing model counts by how far it would
 * lead those measurements astray.
 */
export function lastingWeight(situation: Situation): LastingWeight {
  const { forecast, belief } = situation;
  const kept = weights.get(forecast);
  if (kept?.size === belief.size) return kept.weight;
  const weight = workOutWeight(situation);
  weights.set(forecast, { size: belief.size, weight });
  return weight;
}
