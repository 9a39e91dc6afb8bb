import { BODIES, type Centre } from '../../core/bodies.js';
import { Random } from '../../core/math/random.js';
import { type Vec3, norm, scale, unit } from '../../core/math/vec3.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import { semiMajorAxisKm } from '../../core/orbit/kepler.js';
import { isWideState } from '../../core/orbit/state-check.js';
import { atKey } from '../scenario/derived.js';
import { checkOrbit } from '../scenario/orbit-check.js';
import { writtenState } from '../scenario/orbit-settings.js';
import type { Scenario } from '../scenario/scenario.js';
import { estimateFileOf } from './orbit-files.js';
import { truthOf } from './truth.js';

const DEFAULT_SIGMA_KM = 2;

/** Where the filter starts, with the same 1σ on each axis. */
export interface StartEstimate {
  readonly state: Float64Array;
  readonly sigmaKm: number;
  readonly sigmaKmS: number;
}

type Start = Pick<StartEstimate, 'state'> & Partial<StartEstimate>;

/** The same orbit, larger: every other element stays as it is. */
function enlarged(truth: Float64Array, byKm: number, centre: Centre): Start {
  const factor = Math.max(1e-3, 1 + byKm / semiMajorAxisKm(truth, centre));
  const state = truth.map((value, i) => (i < 3 ? value * factor : value / Math.sqrt(factor)));
  return { state, sigmaKm: DEFAULT_SIGMA_KM * Math.max(1, Math.abs(byKm)) };
}

/** An error of length d in a uniformly random direction has a σ of d/√3 on each axis. */
function displaced(truth: Float64Array, byKm: number, byKmS: number, seed: number): Start {
  const random = new Random(seed, 'start');
  const offset = (length: number): Vec3 => scale(unit([random.normal(), random.normal(), random.normal()]), length);
  const error = [...offset(byKm), ...offset(byKmS)];
  const sigma = (length: number): number | undefined => (length > 0 ? length / Math.sqrt(3) : undefined);
  return { state: truth.map((value, i) => value + error[i]), sigmaKm: sigma(byKm), sigmaKmS: sigma(byKmS) };
}

function startOf(scenario: Scenario): Start {
  const { estimate, seed, centre } = scenario;
  if ('positionKm' in estimate) return { state: writtenState(estimate, centre) };
  if ('file' in estimate) {
    const file = estimateFileOf(scenario) as Orbit;
    return {
      state: atKey(scenario, ['estimate', 'file'], () => file.stateAt(scenario.epoch.secondsSince(file.epoch))),
    };
  }
  const truth = truthOf(scenario).stateAt(0);
  if ('smaErrorKm' in estimate) return enlarged(truth, estimate.smaErrorKm, centre);
  return displaced(truth, estimate.positionErrorKm, estimate.velocityErrorKmS, seed);
}

export function startEstimateOf(scenario: Scenario): StartEstimate {
  const start = startOf(scenario);
  const sigmaKm = scenario.estimate.sigmaKm ?? start.sigmaKm ?? DEFAULT_SIGMA_KM;
  const smaKm = semiMajorAxisKm(start.state, scenario.centre);
  const sizeKm = smaKm > 0 && smaKm < Infinity ? smaKm : norm(start.state);
  const meanMotionRadS = Math.sqrt(BODIES[scenario.centre].gmKm3S2 / sizeKm ** 3);
  const sigmaKmS = scenario.estimate.sigmaKmS ?? start.sigmaKmS ?? sigmaKm * meanMotionRadS;
  checkOrbit(
    start.state,
    scenario,
    'estimate',
    'start the estimate nearer to the orbit',
    isWideState({ sigmaKm, sigmaKmS }),
  );
  return { state: start.state, sigmaKm, sigmaKmS };
}
