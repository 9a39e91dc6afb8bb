import { bilinear } from '../../core/math/matrix.js';
import { DYNAMIC_STATES } from '../filter/belief.js';
import type { Target } from '../target.js';
import { NODE_S } from './forecast.js';
import { lastingWeight } from './lasting-weight.js';
import { type Leg, type Schedule, type Situation, extendLegs } from './scheduler.js';

/** Long enough to see past an occultation in low orbit. */
const HORIZON_NODES = 64;
/** The geometry is worked out afresh every so many nodes. */
const GEOMETRY_NODES = 8;
const REVIEW_S = 300;
/** A target's worth is its mean over a stay this long, which allows for diminishing returns. */
const STAY_S = 600;
/** A slew is charged this many more times its length, since the lead of the best target soon wears off. */
const SLEW_SURCHARGE = 1;

/** The fall in future position variance for each second on the target: uᵀ·W·u·I/(1 + σ²·I·T), where u = P·hᵀ. */
function worthPerS(situation: Situation, target: Target, node: number, transition: Float64Array): number {
  const { forecast, belief, rows, backgroundScale } = situation;
  const row = rows.phaseRow(target, node * NODE_S - forecast.startS, forecast.sensitivity(target, transition));
  const { size, covariance } = belief;
  const reach = new Array<number>(DYNAMIC_STATES).fill(0);
  for (let i = 0; i < DYNAMIC_STATES; i++) for (let j = 0; j < size; j++) reach[i] += covariance[i * size + j] * row[j];
  const information = target.informationPerS(forecast.viewAt(node).backgroundFactor * backgroundScale);
  const saturation = 1 + belief.predict(row).variance * information * STAY_S;
  return (bilinear(reach, lastingWeight(situation), reach) * information) / saturation;
}

/** For each candidate and each step between nodes, the worth of being settled on it. */
function worthTable(situation: Situation, firstNode: number): number[][] {
  const { forecast, candidates } = situation;
  const transitions: Float64Array[] = [];
  return candidates.map((target) => {
    const clear = forecast.clearNodes(target, firstNode, HORIZON_NODES + 1);
    const rates: number[] = [];
    return clear.slice(1).map((clearAtEnd, step) => {
      const share = (Number(clear[step]) + Number(clearAtEnd)) / 2;
      if (share === 0) return 0;
      const group = Math.floor(step / GEOMETRY_NODES);
      const node = firstNode + (group + 0.5) * GEOMETRY_NODES;
      rates[group] ??= worthPerS(
        situation,
        target,
        node,
        (transitions[group] ??= forecast.transitionAt(node * NODE_S)),
      );
      return share * rates[group] * NODE_S;
    });
  });
}

/**
 * The default scheduler. Every pulsar has a worth at every moment ahead, which is nothing while it is hidden or its
 * table is not valid. Dynamic programming finds the sequence of targets and dwells that gathers the most, net of slews.
 */
export function scheduleByInformation(situation: Situation): Schedule {
  const { nowS, forecast, candidates, current, direction } = situation;
  const firstNode = Math.floor(nowS / NODE_S);
  const worth = worthTable(situation, firstNode);
  // One more origin than candidates stands for a gimbal that is on none of them.
  const origins = [...candidates.map((target) => target.direction), ...(current ? [] : [direction])];
  const slewSteps = origins.map((from) => candidates.map((to) => forecast.slewS(from, to) / NODE_S));
  const gain = origins.map(() => new Array<number>(HORIZON_NODES + 1).fill(0));
  const choice = origins.map((_, from) => new Array<number>(HORIZON_NODES).fill(from));

  for (let step = HORIZON_NODES - 1; step >= 0; step--) {
    for (let from = 0; from < origins.length; from++) {
      const idle = from === candidates.length;
      let best = gain[from][step + 1] + (idle ? 0 : worth[from][step]);
      for (let to = 0; to < candidates.length; to++) {
        const steps = slewSteps[from][to];
        const arrival = step + Math.floor(steps);
        if (to === from || arrival >= HORIZON_NODES) continue;
        const surcharge = idle ? 0 : SLEW_SURCHARGE * steps * worth[from][step];
        const moved = (1 - (steps % 1)) * worth[to][arrival] + gain[to][arrival + 1] - surcharge;
        if (moved <= best) continue;
        best = moved;
        choice[from][step] = to;
      }
      gain[from][step] = best;
    }
  }

  const legs: Leg[] = [];
  for (let step = 0, at = current ? candidates.indexOf(current) : candidates.length; step < HORIZON_NODES;) {
    const to = choice[at][step];
    const next = step + 1 + (to === at ? 0 : Math.floor(slewSteps[at][to]));
    if (to < candidates.length)
      extendLegs(legs, candidates[to].name, (firstNode + step) * NODE_S, (firstNode + next) * NODE_S);
    [step, at] = [next, to];
  }
  return { legs, reviewS: nowS + REVIEW_S };
}
