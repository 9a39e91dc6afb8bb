import { isDeepStrictEqual } from 'node:util';
import { norm, subtract, vec3 } from '../../core/math/vec3.js';
import type { FlightConfig } from '../settings.js';

/** Under a millimetre in Earth orbit. */
const ROUNDING = 1e-11;

/** The first estimate is worked out from a scenario, and another release or machine may round it otherwise. */
function isSameStart(a: FlightConfig['estimate'], b: FlightConfig['estimate']): boolean {
  const isNear = (apart: number, size: number): boolean => Math.abs(apart) <= ROUNDING * size;
  const agreesFrom = (first: number): boolean =>
    isNear(norm(subtract(vec3(a.state, first), vec3(b.state, first))), norm(vec3(a.state, first)));
  return (
    [0, 3].every(agreesFrom) && isNear(a.sigmaKm - b.sigmaKm, a.sigmaKm) && isNear(a.sigmaKmS - b.sigmaKmS, a.sigmaKmS)
  );
}

/** Whether a stored flight had these settings and this start. */
export function isSameFlight(stored: FlightConfig, given: FlightConfig): boolean {
  const plain = (config: FlightConfig): unknown => JSON.parse(JSON.stringify({ ...config, estimate: undefined }));
  return isDeepStrictEqual(plain(stored), plain(given)) && isSameStart(stored.estimate, given.estimate);
}
