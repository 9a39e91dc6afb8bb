import type { Centre } from '../bodies.js';
import { CubicTable } from '../math/cubic-table.js';
import { Instant } from '../time/instant.js';
import { bundledEphemeris } from './ephemeris.js';

/** Keeps the Moon within a centimetre of the ephemeris. */
const CELL_S = 3600;

/** Where each quantity starts in a track's values. The centre's own position, from the barycentre, comes first. */
export const CENTRE_VELOCITY = 3;
export const SUN_FROM_CENTRE = 6;
export const TDB_MINUS_TT = 9;

const tracks: Partial<Record<Centre, CubicTable>> = {};

/** What ties a centre to the barycentre, in km and s, against TT seconds since J2000, for inner loops. */
export function centreTrack(centre: Centre): CubicTable {
  return (tracks[centre] ??= new CubicTable(TDB_MINUS_TT + 1, CELL_S, (ttS) => {
    const [ephemeris, time] = [bundledEphemeris(), Instant.fromTt(ttS)];
    return [
      ...ephemeris.state(centre, time),
      ...ephemeris.relativeKm('sun', centre, time),
      ephemeris.tdbMinusTtS(time),
    ];
  }));
}

/** A position about a centre, from the barycentre. */
export function barycentricKm(centre: Centre, time: Instant, positionKm: ArrayLike<number>): [number, number, number] {
  const track = centreTrack(centre).at(time.roughTtS);
  return [track[0] + positionKm[0], track[1] + positionKm[1], track[2] + positionKm[2]];
}
