import { mean } from '../../core/math/statistics.js';
import { fractionOf, wrapCycles } from '../../core/pulsar/phase.js';
import { Profile, type ProfileShape } from '../../core/pulsar/profile.js';
import { type CountModel, fitCounts } from './count-fit.js';

/** A shape with its levels: a bin at phase φ expects background + pulsed·h(φ) photons. */
export interface TemplateFit {
  /** The template, moved later by `offset` cycles. */
  readonly shape: ProfileShape;
  readonly offset: number;
  readonly pulsed: number;
  readonly background: number;
  readonly expected: Float64Array;
  readonly deviance: number;
}

/** Keeps every expected count above zero, and so the likelihood finite. */
export const LEAST_COUNT = 1e-6;

function shifted(profile: Profile, offset: number): ProfileShape {
  const { components, bins } = profile.shape;
  return {
    components: components.map((component) => ({ ...component, phase: fractionOf(component.phase + offset) })),
    bins: bins.map((_, i) => profile.at((i + 0.5) / bins.length - offset)),
  };
}

/** The whole number of bins by which the profile best correlates with the counts. */
function bestLag(counts: Float64Array, profile: Profile): number {
  const heights = counts.map((_, i) => profile.at((i + 0.5) / counts.length));
  const scores = counts.map((_, lag) => heights.reduce((sum, h, i) => sum + h * counts[(i + lag) % counts.length], 0));
  return scores.indexOf(Math.max(...scores));
}

/** Fits the background, the pulsed level and, unless it is to stay put, the phase offset of a known shape. */
export function fitTemplate(counts: Float64Array, shape: ProfileShape, { slide }: { slide: boolean }): TemplateFit {
  const profile = new Profile(shape);
  const model: CountModel = {
    evaluate([background, pulsed, offset]) {
      const phases = counts.map((_, i) => (i + 0.5) / counts.length - offset);
      const heights = phases.map((phase) => profile.at(phase));
      const byOffset = phases.map((phase) => -pulsed * profile.slopeAt(phase));
      return { expected: heights.map((h) => background + pulsed * h), gradients: [phases.fill(1), heights, byOffset] };
    },
    limits: (index) => (index < 2 ? [LEAST_COUNT, Infinity] : slide ? [-2, 2] : [0, 0]),
  };
  const level = mean(counts);
  const lag = slide ? bestLag(counts, profile) : 0;
  const { parameters, expected, deviance } = fitCounts(counts, model, [0.8 * level, 0.2 * level, lag / counts.length]);
  const [background, pulsed, offset] = parameters;
  return { shape: shifted(profile, offset), offset: wrapCycles(offset), pulsed, background, expected, deviance };
}
