// When a search is called for, and how wide it starts.
import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import type { ForceModel } from '../../core/forces/force-model.js';
import { type Vec3, cross, norm, subtract, vec3 } from '../../core/math/vec3.js';
import { zeros } from '../../core/math/zeros.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import type { Belief } from '../filter/belief.js';
import type { Knowledge } from '../filter/orbit-filter.js';
import type { StateModel } from '../filter/state-model.js';
import type { Target } from '../targets/target.js';

/** Where a search starts. */
export interface Origin {
  readonly tS: number;
  /** It is equally likely to be near each. */
  readonly states: readonly (readonly number[])[];
  /** Of position and velocity, 6×6. */
  readonly covariance: readonly number[];
  /** How many times it may start again, wider. */
  readonly retries: number;
  /** Multiplies the filter's variances for the clock and the pulsars, which a divergence may have led astray. */
  readonly doubt?: number;
  /** An earlier try followed the orbit, but no whole counts fitted it. */
  readonly keptOrbit?: boolean;
}

/** The filter miscounts pulses now and then once a phase is uncertain by this much. */
const UNCOUNTABLE_CYCLES = 0.22;
/** About how long the filter takes to look three ways. */
const FIRST_FIX_S = 1000;
const WIDENING = 4;
/** A Gaussian much wider than this share of the distance to a body no longer describes orbits about it. */
const WIDEST_SHARE = 0.2;
const RETRIES = 2;
/** After a divergence: this share of the distance to the nearest body, up to a limit, and at least a sizeable burn. */
const DIVERGED_SHARE = 0.025;
const DIVERGED_DOUBT = 9;
const DIVERGED_KM = 2000;
const DIVERGED_KM_S = 0.03;

/** Whether the orbit is too uncertain for the filter to count some pulsar's pulses. */
export function isTooWide(belief: Belief, states: StateModel, targets: readonly Target[]): boolean {
  return targets.some((target) => {
    const perKm = target.spinHz / SPEED_OF_LIGHT_KM_S;
    const orbitRow = zeros(belief.size);
    target.direction.forEach((along, axis) => {
      orbitRow[axis] = perKm * along;
      orbitRow[axis + 3] = perKm * along * FIRST_FIX_S;
    });
    const isWide = (row: Float64Array): boolean => belief.predict(row).variance > UNCOUNTABLE_CYCLES ** 2;
    return isWide(orbitRow) && isWide(states.phaseRow(target, 0, orbitRow));
  });
}

function sphere(sigmaKm: number, sigmaKmS: number): number[] {
  return Array.from({ length: 36 }, (_, k) => (k % 7 !== 0 ? 0 : k < 18 ? sigmaKm ** 2 : sigmaKmS ** 2));
}

/** On each axis: of position with `first` 0, and of velocity with 3. */
export function sigmaOf(covariance: ArrayLike<number>, first: number): number {
  return Math.sqrt((covariance[7 * first] + covariance[7 * first + 7] + covariance[7 * first + 14]) / 3);
}

/**
 * Widens a 6×6 covariance by as much of a turn of the whole orbit about `axis` as the origin allowed. One pulsar cannot
 * see a turn about its own line of sight, but a linear model of so curved a ridge comes to believe that it has.
 */
export function coverTurnAbout(axis: Vec3, origin: Origin, state: Float64Array, covariance: Float64Array): void {
  const turned = (of: ArrayLike<number>, first: number): Vec3 => cross(axis, vec3(of, first));
  const allowedRad = [0, 3].map((first) => sigmaOf(origin.covariance, first) / norm(turned(origin.states[0], first)));
  const sigmaRad = Math.min(1, ...allowedRad);
  const step = [...turned(state, 0), ...turned(state, 3)];
  for (let k = 0; k < 36; k++) covariance[k] += sigmaRad ** 2 * step[Math.floor(k / 6)] * step[k % 6];
}

/** From all that the filter knows. */
export function originOf({ tS, state, belief }: Knowledge): Origin {
  return { tS, states: [[...state]], covariance: belief.leading(), retries: RETRIES };
}

/** About an estimate whose own σ is not to be believed. An error in position goes with one in speed as the orbit turns. */
export function originAround({ tS, state, forces }: Knowledge, sigmaKm?: number, sigmaKmS?: number): Origin {
  const { gmKm3S2, rangeKm } = forces.dominant(tS, state);
  const km = sigmaKm ?? Math.min(DIVERGED_KM, DIVERGED_SHARE * rangeKm);
  const kmS = sigmaKmS ?? Math.max(DIVERGED_KM_S, km * Math.sqrt(gmKm3S2 / rangeKm ** 3));
  return { tS, states: [[...state]], covariance: sphere(km, kmS), retries: RETRIES, doubt: DIVERGED_DOUBT };
}

/** A state at a mission time. */
export interface Fix {
  readonly tS: number;
  readonly state: readonly number[];
}

function coasted({ tS: fromS, state }: Fix, tS: number, forces: ForceModel): number[][] {
  try {
    return [[...new Propagator(forces, fromS, state).stateAt(tS)]];
  } catch (error) {
    if (error instanceof OrbitDecayed) return [];
    throw error;
  }
}

/** A diverged filter may have run far after false pulses, so the search looks where its last trusted state leads too. */
export function originAfterDivergence(now: Knowledge, trusted: Fix | undefined): Origin {
  const origin = originAround(now);
  const others = trusted ? coasted(trusted, now.tS, now.forces) : [];
  const isApart = (state: number[]): boolean => norm(subtract(state, now.state)) > sigmaOf(origin.covariance, 0);
  return { ...origin, states: [...origin.states, ...others.filter(isApart)] };
}

/** For the next try, at `tS`. Undefined if no state of the origin lasts until then. */
export function widened(origin: Origin, tS: number, forces: ForceModel): Origin | undefined {
  const states = origin.states.flatMap((state) => coasted({ tS: origin.tS, state }, tS, forces));
  if (states.length === 0) return undefined;
  const { gmKm3S2, rangeKm } = forces.dominant(tS, states[states.length - 1]);
  const [wasKm, wasKmS] = [sigmaOf(origin.covariance, 0), sigmaOf(origin.covariance, 3)];
  const km = Math.max(wasKm, Math.min(WIDENING * (wasKm + wasKmS * (tS - origin.tS)), WIDEST_SHARE * rangeKm));
  const kmS = Math.max(WIDENING * wasKmS, km * Math.sqrt(gmKm3S2 / rangeKm ** 3));
  return { ...origin, tS, states, covariance: sphere(km, kmS), retries: origin.retries - 1 };
}
