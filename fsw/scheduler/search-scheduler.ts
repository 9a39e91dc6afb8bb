import { mean } from '../../core/math/statistics.js';
import type { Search } from '../acquisition/search.js';
import type { Target } from '../targets/target.js';
import { NODE_S } from './forecast.js';
import type { Schedule, Situation } from './scheduler.js';

/** A look is taken to be clear if this much of it is. */
const HORIZON_NODES = 64;
const REVIEW_S = 300;

/**
 * The scheduler of a search. It finishes the look in hand, and then takes the pulsar that narrows the candidates most
 * for each second, slew included. Among those not yet seen it leans to long periods, whose pulses are the fewest to count.
 */
export function scheduleSearch(
  {
    nowS,
    forecast,
    candidates,
    current,
    direction,
  }: Pick<Situation, 'nowS' | 'forecast' | 'candidates' | 'current' | 'direction'>,
  search: Pick<Search, 'worth' | 'hasSeen' | 'looks'>,
): Schedule {
  const slewS = (target: Target): number => (target === current ? 0 : forecast.slewS(direction, target));
  const clearShare = (target: Target, lengthS: number): number => {
    const nodes = Math.min(HORIZON_NODES, 1 + Math.ceil(Math.max(NODE_S, lengthS) / NODE_S));
    return mean(forecast.clearNodes(target, Math.floor((nowS + slewS(target)) / NODE_S), nodes).map(Number));
  };
  const scheduleFor = (target: Target, lengthS: number): Schedule => {
    const endS = NODE_S * Math.ceil((nowS + slewS(target) + Math.max(1, lengthS)) / NODE_S);
    return { legs: [{ pulsar: target.name, startS: nowS, endS }], reviewS: Math.min(endS, nowS + REVIEW_S) };
  };

  const lackingS = current && search.looks.isBegun(current) ? search.looks.lackingS(current) : undefined;
  if (current && lackingS !== undefined && clearShare(current, 2 * NODE_S) > 0.5) return scheduleFor(current, lackingS);
  const slowestHz = Math.min(...candidates.filter(({ name }) => !search.hasSeen(name)).map(({ spinHz }) => spinHz));
  let best = { score: 0, schedule: { legs: [], reviewS: nowS + NODE_S } as Schedule };
  for (const target of candidates) {
    const { gain, neededS } = search.worth(target);
    const leaning = search.hasSeen(target.name) ? 1 : Math.sqrt(slowestHz / target.spinHz);
    const score = (gain * leaning * clearShare(target, neededS) ** 3) / (slewS(target) + Math.max(NODE_S, neededS));
    if (score > best.score) best = { score, schedule: scheduleFor(target, neededS) };
  }
  return best.schedule;
}
