// What the readers of tabulated states share: limits, the check on units, and the way from rows to an orbit.
import { EARTH_ROTATION_RAD_S } from '../frames/earth-fixed.js';
import { type OrbitFrame, type ToIcrf, toIcrfFrom } from '../frames/orbit-frames.js';
import { InputError, quote } from '../input/input-error.js';
import { MIB, parseNumber } from '../input/text.js';
import { type Vec3Like, norm } from '../math/vec3.js';
import type { OrbitRow } from '../orbit/sampled-segment.js';
import { type OrbitSegment, SampledTrajectory } from '../orbit/trajectory.js';
import type { Instant } from '../time/instant.js';
import type { TimeScale } from '../time/time-scales.js';
import { type Origin, Orbit, type OrbitPart, attractorOf } from './orbit.js';

export const ORBIT_LIMITS = { bytes: 128 * MIB, rows: 600_000, segments: 10_000, lineCharacters: 4096 } as const;

/** Beyond these a row is not in km and km/s; most often it is in metres. The Parker Solar Probe reaches 192 km/s. */
const GREATEST_RADIUS_KM = 1e11;
const GREATEST_SPEED_KM_S = { sun: 300, planet: 100 };
/** Leap seconds keep UT1 − UTC below this. */
const GREATEST_UT1_ERROR_S = 0.9;

export interface OrbitOptions {
  /** The frame of the states, whatever the file says. */
  readonly frame?: OrbitFrame;
}

/** Rows as a file has them, in its own frame. */
export interface StateTable extends OrbitSegment {
  readonly origin: Origin;
  readonly frame: OrbitFrame;
  readonly timeScale: TimeScale;
  /** In place of the frame's usual rotation. */
  readonly toIcrf?: ToIcrf;
}

export function parseStateNumber(text: string, place: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw new InputError(place, `${quote(text)} is not a number`, 'correct or remove the row');
  return value;
}

export function checkState(origin: Origin, place: string, positionKm: Vec3Like, velocityKmS?: Vec3Like): void {
  const body = attractorOf(origin);
  const [radiusKm, speedKmS] = [norm(positionKm), velocityKmS ? norm(velocityKmS) : 0];
  const fastestKmS = GREATEST_SPEED_KM_S[body.name === 'Sun' ? 'sun' : 'planet'];
  if (radiusKm > 0.9 * body.radiusKm && radiusKm < GREATEST_RADIUS_KM && speedKmS <= fastestKmS) return;
  const speed = velocityKmS ? ` at ${speedKmS.toPrecision(4)} km/s` : '';
  const problem = `a radius of ${radiusKm.toPrecision(5)} km${speed} is no orbit about ${body.label}`;
  throw new InputError(place, problem, 'give km and km/s, and check the centre');
}

function earthFixedWarning(source: string, rows: readonly OrbitRow[]): string {
  const fromAxisKm = rows.reduce((most, { positionKm }) => Math.max(most, Math.hypot(positionKm[0], positionKm[1])), 0);
  const errorKm = (fromAxisKm * EARTH_ROTATION_RAD_S * GREATEST_UT1_ERROR_S).toPrecision(2);
  return `${source}: its Earth-fixed states are turned with UT1 = UTC, which may put them up to ${errorKm} km off; for better, export them in GCRF`;
}

/** Neighbouring tables with one origin make one part. Times count from `epoch`. */
export function orbitOfTables(
  source: string,
  epoch: Instant,
  tables: readonly StateTable[],
  warnings: readonly string[] = [],
): Orbit {
  const turners = new Map<OrbitFrame, ToIcrf>();
  const groups: StateTable[][] = [];
  for (const table of tables.filter(({ rows }) => rows.length > 0)) {
    const { frame, origin } = table;
    if (origin !== 'earth' && (frame === 'TEME' || frame === 'ITRF')) {
      throw new InputError(source, `${frame} is a frame about the Earth, and the centre is another`, 'check both');
    }
    if (!turners.has(frame)) turners.set(frame, toIcrfFrom(frame, epoch));
    const toIcrf = table.toIcrf ?? (turners.get(frame) as ToIcrf);
    const turned = (row: OrbitRow): OrbitRow => ({ ...row, ...toIcrf(row.tS, row.positionKm, row.velocityKmS) });
    if (groups.at(-1)?.[0].origin !== origin) groups.push([]);
    groups[groups.length - 1].push(frame === 'GCRF' ? table : { ...table, rows: table.rows.map(turned) });
  }
  if (groups.length === 0) throw new InputError(source, 'it holds no states', 'check that it is a whole orbit file');
  const fixedRows = tables.flatMap(({ frame, rows }) => (frame === 'ITRF' ? rows : []));
  const all = fixedRows.length > 0 ? [...warnings, earthFixedWarning(source, fixedRows)] : warnings;
  return new Orbit(
    groups.map((group): OrbitPart => {
      const [{ origin, timeScale }] = group;
      const trajectory = new SampledTrajectory(source, epoch, group, attractorOf(origin).gmKm3S2);
      return { trajectory, origin, timeScale, warnings: all };
    }),
  );
}
