import { clamp } from '../../core/math/statistics.js';
import { zeros } from '../../core/math/zeros.js';
import type { Target } from '../targets/target.js';
import { NODE_S } from './forecast.js';
import { lastingWeight } from './lasting-weight.js';
import type { Leg, Schedule, Situation } from './scheduler.js';

/** Long enough to see past an occultation in low orbit. */
const HORIZON_NODES = 64;
/** The background is looked up afresh every so many nodes, and so is the geometry, once the orbit has turned this far. */
const BLOCK_NODES = 8;
const GEOMETRY_RAD = 0.06;
/** A candidate that never has this share of the best one's worth is not worth a slew. */
const LEAST_SHARE = 0.1;
const REVIEW_S = 300;
/** A target's worth is its mean over a stay this long, which allows for diminishing returns. */
const STAY_S = 600;
/** A slew is charged this many more times its length, since the lead of the best target soon wears off. */
const SLEW_SURCHARGE = 1;
/** A pulsar that has confirmed a doubted estimate keeps this share of its worth, so that the fainter ones are asked. */
const CONFIRMED_SHARE = 0.003;

interface Prospect {
  readonly weighed: number;
  readonly variance: number;
}

/** What a look at the target bears on: uᵀ·W·u with u = P·hᵀ, and the variance σ² of its phase. */
function prospectOf(situation: Situation, target: Target, tS: number, transition: Float64Array): Prospect {
  const { forecast, belief, states } = situation;
  const row = states.phaseRow(target, tS - forecast.startS, forecast.sensitivity(target, transition));
  const reach = zeros(belief.size);
  const { variance } = belief.predict(row, reach);
  const share = situation.hasConfirmed(target.name) ? CONFIRMED_SHARE : 1;
  return { variance, weighed: share * lastingWeight(situation).of(reach) };
}

/**
 * For each candidate, the worth of being settled on it in each step between nodes: the fall in future position
 * variance, at uᵀ·W·u·I/(1 + σ²·I·T) a second.
 */
function worthRows(situation: Situation, firstNode: number): Float64Array[] {
  const { forecast, candidates, backgroundScale, nowS } = situation;
  const blocks = Math.floor((GEOMETRY_RAD * forecast.turningS(nowS)) / (BLOCK_NODES * NODE_S));
  const geometryNodes = clamp(blocks * BLOCK_NODES, BLOCK_NODES, HORIZON_NODES);
  const transitions: Float64Array[] = [];
  return candidates.map((target) => {
    const clear = forecast.clearNodes(target, firstNode, HORIZON_NODES + 1);
    const worth = zeros(HORIZON_NODES);
    const prospects: Prospect[] = [];
    for (let first = 0; first < HORIZON_NODES; first += BLOCK_NODES) {
      const part = Math.floor(first / geometryNodes);
      const tS = (firstNode + (part + 0.5) * geometryNodes) * NODE_S;
      let perS: number | undefined;
      for (let step = first; step < first + BLOCK_NODES; step++) {
        const share = (clear[step] ? 0.5 : 0) + (clear[step + 1] ? 0.5 : 0);
        if (share === 0) continue;
        if (perS === undefined) {
          prospects[part] ??= prospectOf(situation, target, tS, (transitions[part] ??= forecast.transitionAt(tS)));
          const { backgroundFactor } = forecast.viewAt(firstNode + first + BLOCK_NODES / 2);
          const information = target.informationPerS(backgroundFactor * backgroundScale);
          perS = (prospects[part].weighed * information) / (1 + prospects[part].variance * information * STAY_S);
        }
        worth[step] = share * perS * NODE_S;
      }
    }
    return worth;
  });
}

/** The candidates that could have a place in the plan, and the worth of each in turn. */
function contenders(situation: Situation, firstNode: number): { candidates: Target[]; worth: Float64Array } {
  const rows = worthRows(situation, firstNode);
  const best = zeros(HORIZON_NODES);
  for (const row of rows) for (let step = 0; step < HORIZON_NODES; step++) best[step] = Math.max(best[step], row[step]);
  const candidates: Target[] = [];
  const worth = zeros(rows.length * HORIZON_NODES);
  situation.candidates.forEach((target, k) => {
    let contends = target === situation.current;
    for (let step = 0; step < HORIZON_NODES && !contends; step++) contends = rows[k][step] > LEAST_SHARE * best[step];
    if (contends) worth.set(rows[k], (candidates.push(target) - 1) * HORIZON_NODES);
  });
  return { candidates, worth };
}

/** For each origin in turn, the steps that a slew to each candidate takes. A last origin is a gimbal on none of them. */
function slewTable({ forecast, current, direction }: Situation, candidates: readonly Target[]): Float64Array {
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
  const { nowS, current } = situation;
  const firstNode = Math.floor(nowS / NODE_S);
  const { candidates, worth } = contenders(situation, firstNode);
  const legs: Leg[] = [];
  const schedule = { legs, reviewS: nowS + REVIEW_S };
  const count = candidates.length;
  if (count === 0) return schedule;
  const slewSteps = slewTable(situation, candidates);
  const choices = bestChoices(worth, slewSteps, count);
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
