import type { Instant } from '../../core/time/instant.js';
import type { MessageOf } from '../../proto/messages.js';
import { type Belief, CLOCK, CLOCK_DRIFT } from './belief.js';
import type { Knowledge } from './orbit-filter.js';
import type { Spinning, StateModel } from './state-model.js';

type Estimate = MessageOf<'estimate'>;

/** Mean and σ of a state that the filter may not have. */
function figures(belief: Belief, state: number | undefined, unit: number = 1): [number, number] {
  return state === undefined ? [0, 0] : [belief.mean[state] / unit, Math.sqrt(belief.variance(state)) / unit];
}

function clockRatesOf(belief: Belief, states: StateModel): Pick<Estimate, 'clockRates'> {
  if (belief.variance(CLOCK_DRIFT) === 0) return {};
  const [rate, rateSigma] = figures(belief, CLOCK_DRIFT);
  const [ageingPerS, ageingSigmaPerS] = figures(belief, states.ageing);
  return { clockRates: { rate, rateSigma, ageingPerS, ageingSigmaPerS } };
}

function skyOf(belief: Belief, states: StateModel, targets: readonly Spinning[]): Pick<Estimate, 'sky'> {
  const pulsars = [];
  for (const { name, spinHz } of targets) {
    const own = states.of(name);
    if (belief.variance(own.offset) === 0) continue;
    const [offsetS, sigmaS] = figures(belief, own.offset, spinHz);
    const [rate, rateSigma] = figures(belief, own.rate, spinHz);
    pulsars.push({ pulsar: name, offsetS, sigmaS, rate, rateSigma });
  }
  return pulsars.length > 0 ? { sky: { pulsars } } : {};
}

export function estimateMessage(
  { state, dragScale, belief, forces }: Knowledge,
  states: StateModel,
  { time, targets, trusted }: { time: Instant; targets: readonly Spinning[]; trusted: boolean },
): Estimate {
  return {
    type: 'estimate',
    time,
    state: [state[0], state[1], state[2], state[3], state[4], state[5]],
    covariance: belief.leading(),
    clockBiasS: belief.mean[CLOCK],
    clockSigmaS: Math.sqrt(belief.variance(CLOCK)),
    dragScale,
    trusted,
    ...(forces.centre !== 'earth' && { centre: forces.centre }),
    ...clockRatesOf(belief, states),
    ...skyOf(belief, states, targets),
  };
}
