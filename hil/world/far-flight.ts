// Whether a scenario flies beyond the Earth, which decides what its times mean and which tables it is sent.
import type { Centre } from '../../core/bodies.js';
import { ForceModel } from '../../core/forces/force-model.js';
import { InputError } from '../../core/input/input-error.js';
import { leavesEarthOrbit } from '../../core/orbit/kepler.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import type { Vantage } from '../../ground/timing/barycentric.js';
import { oncePerScenario } from '../scenario/derived.js';
import type { Scenario } from '../scenario/scenario.js';
import { startEstimateOf } from './start-estimate.js';
import { knownTrueState } from './truth.js';

/** A ground station need not have the scenario's orbit file. */
function startsForTheMoonOrBeyond(scenario: Scenario): boolean {
  try {
    return leavesEarthOrbit(knownTrueState(scenario, 0) ?? startEstimateOf(scenario).state);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/**
 * The centre of a flight beyond the Earth, whose times only label TDB. Undefined for one in Earth orbit, whose times
 * are the geocentric frame's own.
 */
export const farCentreOf = oncePerScenario((scenario): Centre | undefined => {
  const { centre, timing } = scenario;
  const isFar = centre !== 'earth' || (timing ? timing === 'barycentric' : startsForTheMoonOrBeyond(scenario));
  return isFar ? centre : undefined;
});

/** About the Sun, the starting estimate flown on: it is the same on every link and after any restart. */
function plannedPathOf(scenario: Scenario): Vantage['positionKmAt'] {
  const { centre, epoch, filterForces, durationS } = scenario;
  const { state } = startEstimateOf(scenario);
  const plan = new Propagator(new ForceModel(filterForces, epoch, centre), 0, state, { tolerance: 1e-7 });
  return (time) => {
    try {
      // Before the epoch and after the run, a straight line will do.
      const tS = time.secondsSince(epoch);
      const withinS = Math.max(0, Math.min(tS, 2 * durationS));
      const known = plan.stateAt(withinS);
      return [0, 1, 2].map((axis) => known[axis] + known[axis + 3] * (tS - withinS));
    } catch (error) {
      if (error instanceof OrbitDecayed) return state;
      throw error;
    }
  };
}

/** Where the ground takes the spacecraft to be when it makes barycentric tables; undefined if it makes geocentric ones. */
export function vantageOf(scenario: Scenario): Vantage | undefined {
  const centre = farCentreOf(scenario);
  if (!centre || scenario.timing === 'geocentric') return undefined;
  return { centre, positionKmAt: centre === 'sun' ? plannedPathOf(scenario) : () => [0, 0, 0] };
}
