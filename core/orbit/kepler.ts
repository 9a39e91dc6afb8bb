import { BODIES, type Centre } from '../bodies.js';
import { RAD_PER_DEG, TWO_PI } from '../constants.js';
import {
  type Vec3,
  type Vec3Like,
  add,
  angleRad,
  cross,
  dot,
  norm,
  scale,
  subtract,
  unit,
  vec3,
} from '../math/vec3.js';

/** Osculating elements on ICRF axes, with `smaKm` negative for a hyperbola. `aopDeg` is the argument of periapsis. */
export interface KeplerElements {
  readonly smaKm: number;
  readonly ecc: number;
  readonly incDeg: number;
  readonly aopDeg: number;
  readonly raanDeg: number;
  readonly taDeg: number;
}

/** Below this, an eccentricity or the sine of an inclination is rounding error and has no direction. */
const DEGENERATE = 1e-11;

export function keplerToState(
  { smaKm, ecc, incDeg, aopDeg, raanDeg, taDeg }: KeplerElements,
  centre: Centre = 'earth',
): Float64Array {
  const [inc, aop, raan, ta] = [incDeg, aopDeg, raanDeg, taDeg].map((degrees) => degrees * RAD_PER_DEG);
  const node: Vec3 = [Math.cos(raan), Math.sin(raan), 0];
  const beyondNode: Vec3 = [-node[1] * Math.cos(inc), node[0] * Math.cos(inc), Math.sin(inc)];
  const inPlane = (angle: number): Vec3 => add(scale(node, Math.cos(angle)), scale(beyondNode, Math.sin(angle)));
  const semiLatusKm = smaKm * (1 - ecc * ecc);
  const heading = add(inPlane(aop + ta + Math.PI / 2), scale(inPlane(aop + Math.PI / 2), ecc));
  return Float64Array.of(
    ...scale(inPlane(aop + ta), semiLatusKm / (1 + ecc * Math.cos(ta))),
    ...scale(heading, Math.sqrt(BODIES[centre].gmKm3S2 / semiLatusKm)),
  );
}

/** From 0 up to 360, anticlockwise about the unit vector `axis`. */
function turnDeg(from: Vec3Like, to: Vec3Like, axis: Vec3Like): number {
  return (Math.atan2(dot(cross(from, to), axis), dot(from, to)) / RAD_PER_DEG + 360) % 360;
}

/** AOP is 0 on a circular orbit, and RAAN is 0 on an equatorial one. */
export function stateToKepler(state: ArrayLike<number>, centre: Centre = 'earth'): KeplerElements {
  const velocity = vec3(state, 3);
  const momentum = cross(state, velocity);
  const normal = unit(momentum);
  const eccentricity = subtract(scale(cross(velocity, momentum), 1 / BODIES[centre].gmKm3S2), unit(state));
  const ecc = norm(eccentricity);
  const node: Vec3 = Math.hypot(normal[0], normal[1]) < DEGENERATE ? [1, 0, 0] : [-normal[1], normal[0], 0];
  const perigee = ecc < DEGENERATE ? node : eccentricity;
  return {
    smaKm: semiMajorAxisKm(state, centre),
    ecc,
    incDeg: angleRad(normal, [0, 0, 1]) / RAD_PER_DEG,
    aopDeg: turnDeg(node, perigee, normal),
    raanDeg: turnDeg([1, 0, 0], node, [0, 0, 1]),
    taDeg: turnDeg(perigee, state, normal),
  };
}

/** Negative for an open orbit. */
export function semiMajorAxisKm(state: ArrayLike<number>, centre: Centre = 'earth'): number {
  const velocity = vec3(state, 3);
  return 1 / (2 / norm(state) - dot(velocity, velocity) / BODIES[centre].gmKm3S2);
}

/** ∂a/∂r = 2a²r/|r|³ and ∂a/∂v = 2a²v/μ. */
export function semiMajorAxisGradient(state: ArrayLike<number>, centre: Centre = 'earth'): Float64Array {
  const factor = 2 * semiMajorAxisKm(state, centre) ** 2;
  return Float64Array.of(
    ...scale(state, factor / norm(state) ** 3),
    ...scale(vec3(state, 3), factor / BODIES[centre].gmKm3S2),
  );
}

/** Infinite for an open orbit. */
export function orbitalPeriodS(smaKm: number, centre: Centre = 'earth'): number {
  return smaKm < 0 ? Infinity : TWO_PI * Math.sqrt(smaKm ** 3 / BODIES[centre].gmKm3S2);
}

/** The least distance from the centre on the osculating conic, closed or open: h²/μ/(1 + e). */
export function periapsisKm(state: ArrayLike<number>, centre: Centre): number {
  const momentum = cross(state, vec3(state, 3));
  return dot(momentum, momentum) / BODIES[centre].gmKm3S2 / (1 + stateToKepler(state, centre).ecc);
}

/** Twice the height of any X-ray observatory's orbit about the Earth, and short of the Moon's. */
const HIGHEST_EARTH_ORBIT_KM = 300_000;

/** Whether a geocentric state is at the Moon or beyond, or on its way there. */
export function leavesEarthOrbit(state: ArrayLike<number>): boolean {
  const smaKm = semiMajorAxisKm(state);
  return !(smaKm > 0 && 2 * smaKm - periapsisKm(state, 'earth') < HIGHEST_EARTH_ORBIT_KM);
}
