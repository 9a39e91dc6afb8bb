import { mean } from '../../core/math/statistics.js';
import type { ProfileShape } from '../../core/pulsar/profile.js';
import { fitBins } from './binned-fit.js';
import { poissonDeviance } from './count-fit.js';
import { fitGaussians } from './gaussian-fit.js';
import { type TemplateFit, fitTemplate } from './template-fit.js';

/** `template` slides a known shape; `gaussians` and `bins` take the shape from the photons. */
export type ShapeMethod = 'template' | 'gaussians' | 'bins';

export interface ProfileFit extends Omit<TemplateFit, 'offset'> {
  readonly method: ShapeMethod;
  /** How much later the pulse comes than the template's, in cycles, if there is a template. */
  readonly offset?: number;
  /** How much better than no pulse at all it fits, in χ². */
  readonly significance: number;
}

/**
 * Fits a pulse to folded counts. With `auto`, the template is kept unless Gaussians fit so much better that they pay
 * for their extra parameters, by Schwarz's (1978) criterion.
 */
export function fitProfile(counts: Float64Array, method: ShapeMethod | 'auto', template?: ProfileShape): ProfileFit {
  const level = mean(counts);
  const penalty = Math.log(Math.max(1000, level * counts.length));
  const flatDeviance = poissonDeviance(counts, new Float64Array(counts.length).fill(level));
  const slid = template && fitTemplate(counts, template, { slide: true });
  const result = (chosen: ShapeMethod, fit: TemplateFit): ProfileFit => {
    return { ...fit, method: chosen, offset: slid?.offset, significance: flatDeviance - fit.deviance };
  };
  if (slid && method === 'template') return result('template', slid);
  if (method === 'bins') return result('bins', fitTemplate(counts, fitBins(counts), { slide: false }));
  const free = fitTemplate(counts, fitGaussians(counts), { slide: false });
  const extraParameters = 3 * free.shape.components.length - 2;
  const keepsTemplate = slid && method === 'auto' && slid.deviance - free.deviance < extraParameters * penalty;
  return keepsTemplate ? result('template', slid) : result('gaussians', free);
}
