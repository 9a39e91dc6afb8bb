import { multiply } from '../../core/math/matrix.js';
import { semiMajorAxisGradient } from '../../core/orbit/kepler.js';
import { cramerRaoBound } from '../../core/pulsar/cramer-rao.js';
import { Belief } from '../filter/belief.js';
import { measurePhaseAndFrequency } from '../filter/phase-and-frequency.js';
import type { Target } from '../targets/target.js';
import { NODE_S } from './forecast.js';
import type { Leg, Schedule, Situation } from './scheduler.js';

/** A primary whose dwell is not full within four hours is passed over. */
const HORIZON_NODES = 480;
const RETRY_S = 300;

interface Candidate {
  readonly primary: Target;
  readonly legs: Leg[];
  readonly endS: number;
  readonly variance: number;
}

/** Gives a stretch of time to a pulsar, as a new leg or as more of the last one. */
function extendLegs(legs: Leg[], pulsar: string, startS: number, endS: number): void {
  const last = legs.at(-1);
  if (last?.pulsar === pulsar) legs[legs.length - 1] = { pulsar, startS: last.startS, endS };
  else legs.push({ pulsar, startS, endS });
}

/** Runs the covariance through a dwell that has just been filled. */
function measure({ forecast, states }: Situation, belief: Belief, target: Target, nodes: readonly number[]): void {
  const startS = nodes[0] * NODE_S;
  const transition = forecast.transitionAt(startS);
  const phaseRow = states.phaseRow(target, startS - forecast.startS, forecast.sensitivity(target, transition));
  const frequencyRow = states.frequencyRow(
    target,
    startS - forecast.startS,
    forecast.sensitivity(target, transition, 3),
  );
  // What was collected before this plan is taken to lie just ahead of it.
  const earlierS = target.table.dwellS - nodes.length * NODE_S;
  const spans = nodes.map((node) => ({ startS: node * NODE_S, endS: (node + 1) * NODE_S }));
  if (earlierS > 0) spans.push({ startS: startS - earlierS, endS: startS });
  const information = target.informationPerS(forecast.viewAt(nodes[0]).backgroundFactor);
  measurePhaseAndFrequency(belief, { phaseRow, frequencyRow }, cramerRaoBound(information, spans, startS));
}

function semiMajorAxisVariance({ forecast }: Situation, belief: Belief, tS: number): number {
  const row = new Float64Array(belief.size);
  row.set(multiply(semiMajorAxisGradient(forecast.stateAt(tS), forecast.centre), forecast.transitionAt(tS), 6));
  return belief.predict(row).variance;
}

/** Observes the primary whenever it is visible until its dwell is full, and meanwhile the visible one of least dwell. */
function candidateFor(situation: Situation, primary: Target, clear: Map<Target, boolean[]>): Candidate | undefined {
  const { forecast, candidates, nowS } = situation;
  const firstNode = Math.floor(nowS / NODE_S);
  const preferred = [primary, ...candidates.toSorted((a, b) => a.table.dwellS - b.table.dwellS)];
  const dwells = new Map(
    candidates.map((target) => [target, { heldS: situation.collectedS(target.name), nodes: [] as number[] }]),
  );
  const belief = new Belief(situation.belief);
  const legs: Leg[] = [];
  let { current, direction } = situation;
  let settledStep = 0;
  for (let step = 0; step < HORIZON_NODES; step++) {
    const target = preferred.find((other) => clear.get(other)?.[step] && clear.get(other)?.[step + 1]);
    const dwell = target && dwells.get(target);
    if (!target || !dwell) continue;
    if (target !== current) settledStep = step + Math.ceil(forecast.slewS(direction, target) / NODE_S);
    [current, direction] = [target, target.direction];
    const endS = (firstNode + step + 1) * NODE_S;
    extendLegs(legs, target.name, endS - NODE_S, endS);
    if (step < settledStep) continue;
    dwell.nodes.push(firstNode + step);
    if (dwell.heldS + dwell.nodes.length * NODE_S < target.table.dwellS) continue;
    measure(situation, belief, target, dwell.nodes);
    if (target === primary) return { primary, legs, endS, variance: semiMajorAxisVariance(situation, belief, endS) };
    dwells.set(target, { heldS: 0, nodes: [] });
  }
  return undefined;
}

/** The scheduler of Yu (2015, section 5.5): a candidate for each pulsar, and the least semi-major-axis variance wins. */
export function scheduleAsThesis(situation: Situation): Schedule {
  const { forecast, candidates, nowS } = situation;
  const firstNode = Math.floor(nowS / NODE_S);
  const clear = new Map(
    candidates.map((target) => [target, forecast.clearNodes(target, firstNode, HORIZON_NODES + 1)]),
  );
  const [best] = candidates
    .flatMap((primary) => candidateFor(situation, primary, clear) ?? [])
    .sort((a, b) => a.variance - b.variance);
  return best
    ? { legs: best.legs, reviewS: best.endS, awaits: best.primary.name }
    : { legs: [], reviewS: nowS + RETRY_S };
}
