import { EARTH_GM_KM3_S2, RAD_PER_DEG } from '#core/constants.js';
import { norm, subtract } from '#core/math/vec3.js';
import { keplerToState } from '#core/orbit/kepler.js';
import { parseUtc } from '#core/time/parse-time.js';

export const EPOCH = parseUtc('2017-02-25T00:00:00Z', 'test');
export const LOW = { smaKm: 6778, ecc: 0.001, incDeg: 51.6, aopDeg: 30, raanDeg: 60, taDeg: 0 };

export function apartKm(a, b) {
  return norm(subtract(a, b));
}

/** The exact two-body state `tS` after perigee, from Kepler's equation. */
export function twoBodyState(elements, tS) {
  const { smaKm, ecc } = elements;
  const meanAnomaly = (Math.sqrt(EARTH_GM_KM3_S2 / smaKm ** 3) * tS) % (2 * Math.PI);
  let anomaly = Math.PI;
  for (let i = 0; i < 30; i++)
    anomaly -= (anomaly - ecc * Math.sin(anomaly) - meanAnomaly) / (1 - ecc * Math.cos(anomaly));
  const trueAnomaly = Math.atan2(Math.sqrt(1 - ecc * ecc) * Math.sin(anomaly), Math.cos(anomaly) - ecc);
  return keplerToState({ ...elements, taDeg: trueAnomaly / RAD_PER_DEG });
}

/** The central difference of `f` in one component of `point`; `f` may give a number or a vector. */
export function numericalSlope(f, point, component, step) {
  const [after, before] = [step, -step].map((change) =>
    f(Float64Array.from(point, (x, i) => (i === component ? x + change : x))),
  );
  return typeof after === 'number'
    ? (after - before) / (2 * step)
    : Array.from(after, (x, i) => (x - before[i]) / (2 * step));
}
