import type { Body } from '../bodies.js';
import { CubicTable } from '../math/cubic-table.js';
import type { Instant } from '../time/instant.js';
import { bundledEphemeris } from './ephemeris.js';

/** Keeps the Moon within a metre of the ephemeris. */
const CELL_S = 3 * 3600;

/** A body's position, km, from the centre against seconds from the epoch, for inner loops. */
export function bodyTrack(body: Body, epoch: Instant, centre: Body = 'earth'): CubicTable {
  return new CubicTable(3, CELL_S, (tS) => bundledEphemeris().relativeKm(body, centre, epoch.plus(tS)));
}
