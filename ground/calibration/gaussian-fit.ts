import { TWO_PI } from '../../core/constants.js';
import { mean } from '../../core/math/statistics.js';
import { fractionOf } from '../../core/pulsar/phase.js';
import type { ProfileShape } from '../../core/pulsar/profile.js';
import { type CountFit, type CountModel, fitCounts } from './count-fit.js';
import { LEAST_COUNT } from './template-fit.js';

const MAX_COMPONENTS = 12;
const WIDTHS = [0.002, 0.004, 0.008, 0.016, 0.032, 0.064, 0.128, 0.2];
/** In χ². The best bump that noise makes, at any phase and width, gains this much about once in a hundred fits. */
const LEAST_GAIN = 20;
const TAIL_SIGMAS = 6;
/** Of a component's area, centre and width. */
const LIMITS = [
  [LEAST_COUNT, Infinity],
  [-1, 2],
  [WIDTHS[0], 0.25],
] as const;

/** The parameters are a flat level, then area, centre and width for each wrapped Gaussian. */
function mixtureModel(bins: number): CountModel {
  return {
    evaluate(parameters) {
      const expected = new Float64Array(bins).fill(parameters[0]);
      const gradients = parameters.map((_, j) => new Float64Array(bins).fill(j === 0 ? 1 : 0));
      for (let j = 1; j < parameters.length; j += 3) {
        const [area, centre, sigma] = parameters.slice(j, j + 3);
        for (
          let i = Math.floor((centre - TAIL_SIGMAS * sigma) * bins);
          i < (centre + TAIL_SIGMAS * sigma) * bins;
          i++
        ) {
          const bin = (i + 8 * bins) % bins;
          const z = ((i + 0.5) / bins - centre) / sigma;
          const density = Math.exp(-0.5 * z * z) / (sigma * Math.sqrt(TWO_PI));
          expected[bin] += area * density;
          gradients[j][bin] += density;
          gradients[j + 1][bin] += (area * density * z) / sigma;
          gradients[j + 2][bin] += (area * density * (z * z - 1)) / sigma;
        }
      }
      return { expected, gradients };
    },
    limits: (index) => (index === 0 ? LIMITS[0] : LIMITS[(index - 1) % 3]),
  };
}

/** A matched filter over what the fit has left: the most significant bump of each width, as area, centre and width. */
function findBumps(counts: Float64Array, { expected }: CountFit, model: CountModel): number[][] {
  const bins = counts.length;
  const excess = counts.map((count, i) => count / expected[i] - 1);
  const bumps = WIDTHS.map((sigma) => {
    const kernel = model.evaluate([-1, 1, 0.5 / bins, sigma]).expected;
    let best = { significance: -Infinity, guess: [0, 0, sigma] };
    for (let centre = 0; centre < bins; centre += Math.ceil((sigma * bins) / 3)) {
      let [score, information] = [0, 0];
      for (let i = 0; i < bins; i++) {
        score += kernel[i] * excess[(centre + i) % bins];
        information += kernel[i] ** 2 / expected[(centre + i) % bins];
      }
      const significance = score / Math.sqrt(information);
      if (significance > best.significance) best = { significance, guess: [score / information, centre / bins, sigma] };
    }
    return best;
  });
  return bumps.sort((a, b) => b.significance - a.significance).map(({ guess }) => guess);
}

/** The best fit with one more component, from the two likeliest places for it. */
function addComponent(counts: Float64Array, fit: CountFit, model: CountModel): CountFit {
  const [level, ...components] = fit.parameters;
  const [first, second] = findBumps(counts, fit, model)
    .slice(0, 2)
    .map((bump) => fitCounts(counts, model, [Math.max(level / 2, level - bump[0]), ...components, ...bump]));
  return second.deviance < first.deviance ? second : first;
}

/** Fits wrapped Gaussians, adding one for as long as it is significant. There is always at least one. */
export function fitGaussians(counts: Float64Array): ProfileShape {
  const model = mixtureModel(counts.length);
  let fit = addComponent(counts, fitCounts(counts, model, [mean(counts)]), model);
  for (let components = 1; components < MAX_COMPONENTS; components++) {
    const richer = addComponent(counts, fit, model);
    if (fit.deviance - richer.deviance < LEAST_GAIN) break;
    fit = richer;
  }
  const { parameters } = fit;
  const components = Array.from({ length: (parameters.length - 1) / 3 }, (_, k) => {
    const [weight, centre, sigma] = parameters.slice(1 + 3 * k);
    return { phase: fractionOf(centre), sigma, weight };
  });
  const total = components.reduce((sum, { weight }) => sum + weight, 0);
  return { components: components.map((component) => ({ ...component, weight: component.weight / total })), bins: [] };
}
