// A mission's orbit file often lists the longitude beneath each position, and so shows which frame it is really in.
import { RAD_PER_DEG, TWO_PI } from '../constants.js';
import { EARTH_ROTATION_RAD_S, gcrfToEarthFixed } from '../frames/earth-fixed.js';
import { type OrbitFrame, gcrfToTeme, toIcrfFrom } from '../frames/orbit-frames.js';
import { rotate, rotateBack } from '../frames/rotation.js';
import { median } from '../math/statistics.js';
import { norm, subtract } from '../math/vec3.js';
import type { OrbitRow } from '../orbit/sampled-segment.js';
import type { Instant } from '../time/instant.js';

export interface GroundTrackRow extends OrbitRow {
  readonly longitudeDeg: number;
}

const ROWS_TRIED = 25;
/** Longitudes agree with a frame within this much of the Earth's turning. J2000 and TEME part by 3 s a year. */
const LONGITUDE_SLACK_S = 6;

/**
 * How much later than their tags the rows would have to be for the Earth to have turned to their longitudes, if they
 * were in this frame: the median, in seconds. NaN if they have no longitudes.
 */
function longitudeLagS(rows: readonly GroundTrackRow[], epoch: Instant, frame: OrbitFrame): number {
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

/** The rows of a table, and what is needed to judge their frame and their clock. */
interface MissionRows {
  readonly place: string;
  readonly epoch: Instant;
  readonly rows: readonly GroundTrackRow[];
  /** The leap seconds from the origin of its times to the first row. */
  readonly leapsS: number;
  /** A file as NuSTAR's pipeline writes it. One that was repaired, with only its states written again, is not. */
  readonly isNustar: boolean;
}

/** NuSTAR's files say J2000, but hold what SGP4 gave. So may others: their longitudes tell. */
export function doubtsOnFrame({ place, epoch, rows, isNustar }: MissionRows): string[] {
  const [fitsJ2000, fitsTeme, fitsFixed] = (['GCRF', 'TEME', 'ITRF'] as const).map(
    (frame) => Math.abs(longitudeLagS(rows, epoch, frame)) < LONGITUDE_SLACK_S,
  );
  if (fitsJ2000 || !(fitsTeme || fitsFixed || isNustar)) return [];
  const taken = `${place}: its states are taken as J2000, but`;
  const cure = (frame: OrbitFrame): string =>
    `state the frame with --orbit-frame ${frame} (in a scenario, orbit.frame)`;
  if (fitsFixed) return [`${taken} its own longitudes point to Earth-fixed axes; ${cure('ITRF')}`];
  const toTeme = gcrfToTeme(epoch);
  const apartKm = rows.reduce(
    (most, { positionKm }) => Math.max(most, norm(subtract(rotateBack(toTeme, positionKm), positionKm))),
    0,
  );
  const evidence = fitsTeme ? 'its own longitudes point to TEME' : "NuSTAR's orbit files appear to be in TEME";
  return [`${taken} ${evidence}, up to ${Math.round(apartKm)} km away; ${cure('TEME')}`];
}

/**
 * NuSTAR's orbit rows are tagged in seconds that skip leap seconds, unlike its events. That is put right only where the
 * frame is stated, and the file's own longitudes are late by just those seconds.
 */
export function lateness(
  { place, epoch, rows, leapsS, isNustar }: MissionRows,
  frame: OrbitFrame,
): { lateS: number; warnings: string[] } {
  const lagS = frame === 'ITRF' || leapsS === 0 ? 0 : longitudeLagS(rows, epoch, frame);
  // A lag of one second could also be UT1 − UTC, unless it is very nearly whole.
  if (leapsS > 0 && Math.abs(lagS - leapsS) < (leapsS > 1 ? 0.95 : 0.05)) {
    const moved = `so its rows are moved ${leapsS} s later`;
    return { lateS: leapsS, warnings: [`${place}: by its own longitudes its times skip leap seconds, ${moved}`] };
  }
  const isUnchecked = isNustar && frame === 'TEME' && Number.isNaN(lagS);
  const doubt = `${place}: NuSTAR's orbit times appear to skip leap seconds, and it has no GEODETIC column to check that by; if so, set its TIMEZERO to ${leapsS}`;
  return { lateS: 0, warnings: isUnchecked ? [doubt] : [] };
}
