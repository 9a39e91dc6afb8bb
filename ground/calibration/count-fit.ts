import { solveSymmetric } from '../../core/math/matrix.js';
import { clamp } from '../../core/math/statistics.js';

/** Expected counts in each bin, as a function of some parameters. */
export interface CountModel {
  /** The counts, and their derivatives by each parameter. */
  evaluate(parameters: readonly number[]): { expected: Float64Array; gradients: Float64Array[] };
  /** Each parameter's least and greatest value. */
  limits(index: number): readonly [number, number];
}

export interface CountFit {
  readonly parameters: readonly number[];
  readonly expected: Float64Array;
  readonly deviance: number;
}

const MAX_STEPS = 200;
const SETTLED_DEVIANCE = 1e-3;
const MAX_DAMPING = 1e6;

/** −2·ln L, less its value for a perfect match (Cash 1979). Differences in it behave as χ². */
export function poissonDeviance(counts: Float64Array, expected: ArrayLike<number>): number {
  let sum = 0;
  counts.forEach((count, i) => (sum += expected[i] - count + (count > 0 ? count * Math.log(count / expected[i]) : 0)));
  return 2 * sum;
}

/** One damped step of Fisher scoring. Parameters that press against a limit are held there. */
function scoringStep(
  counts: Float64Array,
  model: CountModel,
  parameters: readonly number[],
  damping: number,
): number[] {
  const { expected, gradients } = model.evaluate(parameters);
  const size = parameters.length;
  const score = gradients.map((slope) =>
    slope.reduce((sum, value, i) => sum + value * (counts[i] / expected[i] - 1), 0),
  );
  const isHeld = score.map((push, j) => parameters[j] === model.limits(j)[push > 0 ? 1 : 0]);
  const information = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      let sum = 0;
      for (let i = 0; i < counts.length; i++) sum += (gradients[j][i] * gradients[k][i]) / expected[i];
      information[j * size + k] = j === k ? sum * (1 + damping) + 1e-12 : isHeld[j] || isHeld[k] ? 0 : sum;
    }
  }
  const step = solveSymmetric(information, score);
  return parameters.map((value, j) => clamp(value + (step?.[j] ?? 0), ...model.limits(j)));
}

/** Maximum likelihood for Poisson counts, from a starting guess, with Levenberg and Marquardt's damping. */
export function fitCounts(counts: Float64Array, model: CountModel, guess: readonly number[]): CountFit {
  const fitAt = (parameters: readonly number[]): CountFit => {
    const { expected } = model.evaluate(parameters);
    return { parameters, expected, deviance: poissonDeviance(counts, expected) };
  };
  let best = fitAt(guess.map((value, j) => clamp(value, ...model.limits(j))));
  for (let step = 0, damping = 1e-2; step < MAX_STEPS && damping < MAX_DAMPING; step++) {
    const trial = fitAt(scoringStep(counts, model, best.parameters, damping));
    const gain = best.deviance - trial.deviance;
    damping *= gain > 0 ? 0.3 : 10;
    if (gain > 0) best = trial;
    if (gain > 0 && gain < SETTLED_DEVIANCE) break;
  }
  return best;
}
