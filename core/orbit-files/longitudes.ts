// A mission's orbit file often lists the longitude beneath each position, and so shows which frame it is really in.
import { RAD_PER_DEG, TWO_PI } from '../constants.js';
import { EARTH_ROTATION_RAD_S, gcrfToEarthFixed } from '../frames/earth-fixed.js';
import { type OrbitFrame, toIcrfFrom } from '../frames/orbit-frames.js';
import { rotate } from '../frames/rotation.js';
import { median } from '../math/statistics.js';
import type { OrbitRow } from '../orbit/sampled-segment.js';
import type { Instant } from '../time/instant.js';

export interface GroundTrackRow extends OrbitRow {
  readonly longitudeDeg: number;
}

const ROWS_TRIED = 25;

/**
 * How much later than their tags the rows would have to be for the Earth to have turned to their longitudes, if they
 * were in this frame: the median, in seconds. NaN if they have no longitudes.
 */
export function longitudeLagS(rows: readonly GroundTrackRow[], epoch: Instant, frame: OrbitFrame): number {
  const usable = rows.filter(({ longitudeDeg }) => Number.isFinite(longitudeDeg));
  const stride = Math.ceil(usable.length / ROWS_TRIED);
  const toIcrf = toIcrfFrom(frame, epoch);
  const lagsS = usable
    .filter((_, i) => i % stride === 0)
    .map(({ tS, positionKm, longitudeDeg }) => {
      const [x, y] = rotate(gcrfToEarthFixed(epoch.plus(tS)), toIcrf(tS, positionKm).positionKm);
      const aheadRad = Math.atan2(y, x) - longitudeDeg * RAD_PER_DEG;
      return (aheadRad - TWO_PI * Math.round(aheadRad / TWO_PI)) / EARTH_ROTATION_RAD_S;
    });
  return median(lagsS);
}
