import { zeros } from '../../core/math/zeros.js';
import type { Target } from '../targets/target.js';
import { NODE_S } from './forecast.js';
import { lastingWeight } from './lasting-weight.js';
import type { Leg, Schedule, Situation } from './scheduler.js';

/** Long enough to see past an occultation in low orbit. */
const HORIZON_NODES = 64;
/** The geometry is worked out afresh every so many nodes. */
const GEOMETRY_NODES = 8;
const REVIEW_S = 300;
/** A target's worth is its mean over a stay this long, which allows for diminishing returns. */
const STAY_S = 600;
/** A slew is charged this many more times its length, since the lead of the best target soon wears off. */
const SLEW_SURCHARGE = 1;
/** A pulsar that has confirmed a doubted estimate keeps this share of its worth, so that the fainter ones are asked. */
const CONFIRMED_SHARE = 0.003;

/** The fall in future position variance for each second on the target: uᵀ·W·u·I/(1 + σ²·I·T), where u = P·hᵀ. */
function worthPerS(situation: Situation, target: Target, node: number, transition: Float64Array): number {
  const { forecast, belief, states, backgroundScale } = situation;
  const row = states.phaseRow(target, node * NODE_S - forecast.startS, forecast.sensitivity(target, transition));
  const reach = zeros(belief.size);
  const { variance } = belief.predict(row, reach);
  const weighed = lastingWeight(situation).of(reach) * (situation.hasConfirmed(target.name) ? CONFIRMED_SHARE : 1);
  const information = target.informationPerS(forecast.viewAt(node).backgroundFactor * backgroundScale);
  return (weighed * information) / (1 + variance * information * STAY_S);
}

/** For each candidate in turn, the worth of being settled on it in each step between nodes. */
function worthTable(situation: Situation, firstNode: number): Float64Array {
  const { forecast, candidates } = situation;
  const clear = candidates.map((target) => forecast.clearNodes(target, firstNode, HORIZON_NODES + 1));
  const worth = zeros(candidates.length * HORIZON_NODES);
  for (let first = 0; first < HORIZON_NODES; first += GEOMETRY_NODES) {
    const node = firstNode + first + GEOMETRY_NODES / 2;
    const transition = forecast.transitionAt(node * NODE_S);
    for (let to = 0; to < candidates.length; to++) {
      let perS: number | undefined;
      for (let step = first; step < first + GEOMETRY_NODES; step++) {
        const share = (clear[to][step] ? 0.5 : 0) + (clear[to][step + 1] ? 0.5 : 0);
        if (share === 0) continue;
        perS ??= worthPerS(situation, candidates[to], node, transition);
        worth[to * HORIZON_NODES + step] = share * perS * NODE_S;
      }
    }
  }
  return worth;
}

/** For each origin in turn, the steps that a slew to each candidate takes. A last origin is a gimbal on none of them. */
function slewTable({ forecast, candidates, current, direction }: Situation): Float64Array {
  const count = candidates.length;
  const steps = zeros((current ? count : count + 1) * count);
  for (let k = 0; k < steps.length; k++) {
    const from = Math.floor(k / count);
    steps[k] = forecast.slewS(from < count ? candidates[from].direction : direction, candidates[k % count]) / NODE_S;
  }
  return steps;
}

/** Bellman's recursion from the horizon back: for each origin in turn, the candidate to be on or make for at each step. */
function bestChoices(worth: Float64Array, slewSteps: Float64Array, count: number): Float64Array {
  const origins = slewSteps.length / count;
  const gain = zeros(origins * (HORIZON_NODES + 1));
  const choices = zeros(origins * HORIZON_NODES);
  for (let step = HORIZON_NODES - 1; step >= 0; step--) {
    for (let from = 0; from < origins; from++) {
      const here = from < count ? worth[from * HORIZON_NODES + step] : 0;
      let best = gain[from * (HORIZON_NODES + 1) + step + 1] + here;
      let choice = from;
      for (let to = 0; to < count; to++) {
        const steps = slewSteps[from * count + to];
        const arrival = step + Math.floor(steps);
        if (to === from || arrival >= HORIZON_NODES) continue;
        const onArrival = (1 - (steps - Math.floor(steps))) * worth[to * HORIZON_NODES + arrival];
        const moved = onArrival + gain[to * (HORIZON_NODES + 1) + arrival + 1] - SLEW_SURCHARGE * steps * here;
        if (moved <= best) continue;
        best = moved;
        choice = to;
      }
      gain[from * (HORIZON_NODES + 1) + step] = best;
      choices[from * HORIZON_NODES + step] = choice;
    }
  }
  return choices;
}

/**
 * The default scheduler. Every pulsar has a worth at every moment ahead, which is nothing while it is hidden or its
 * table is not valid. Dynamic programming finds the sequence of targets and dwells that gathers the most, net of slews.
 */
export function scheduleByInformation(situation: Situation): Schedule {
  const { nowS, candidates, current } = situation;
  const legs: Leg[] = [];
  const schedule = { legs, reviewS: nowS + REVIEW_S };
  const count = candidates.length;
  if (count === 0) return schedule;
  const firstNode = Math.floor(nowS / NODE_S);
  const slewSteps = slewTable(situation);
  const choices = bestChoices(worthTable(situation, firstNode), slewSteps, count);
  for (let step = 0, at = current ? candidates.indexOf(current) : count; step < HORIZON_NODES;) {
    const to = choices[at * HORIZON_NODES + step];
    let next = step + 1 + (to === at ? 0 : Math.floor(slewSteps[at * count + to]));
    while (next < HORIZON_NODES && choices[to * HORIZON_NODES + next] === to) next++;
    if (to < count)
      legs.push({
        pulsar: candidates[to].name,
        startS: (firstNode + step) * NODE_S,
        endS: (firstNode + next) * NODE_S,
      });
    step = next;
    at = to;
  }
  return schedule;
}
