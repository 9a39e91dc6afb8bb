import { CubicTable } from '../math/cubic-table.js';
import type { Instant } from '../time/instant.js';
import { type Ephemeris, bundledEphemeris } from './ephemeris.js';

/** Keeps the Moon within a metre of the ephemeris. */
const CELL_S = 3 * 3600;

/** The geocentric position, km, of the Sun or the Moon against seconds from the epoch, for inner loops. */
export function bodyTrack(body: 'sun' | 'moon', epoch: Instant, ephemeris?: Ephemeris): CubicTable {
  return new CubicTable(3, CELL_S, (tS) => (ephemeris ?? bundledEphemeris()).geocentricKm(body, epoch.plus(tS)));
}
