import { isDeepStrictEqual } from 'node:util';
import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { angleRad } from '../../core/math/vec3.js';
import { Profile } from '../../core/pulsar/profile.js';
import { type PulseModel, largestShiftS, pulseShifts } from '../../core/pulsar/table-change.js';
import { phasesOf } from '../../core/pulsar/table-phases.js';
import type { Instant } from '../../core/time/instant.js';
import type { TimingTable } from '../../proto/messages.js';

const POINTS = 200;

/** How a new table differs from the active one, from now until either ends. A later pulse is positive. */
export interface TableChange {
  readonly againstVersion: number;
  readonly nowUs: number;
  readonly nowKm: number;
  readonly largestUs: number;
  readonly largestKm: number;
  /** The most that the change of direction adds at the spacecraft's distance from the Earth. */
  readonly directionKm: number;
  readonly profileChanged: boolean;
  readonly series: { readonly hours: readonly number[]; readonly us: readonly number[] };
}

export interface Preview {
  readonly id: string;
  readonly pulsar: string;
  readonly origin: string;
  readonly start: string;
  readonly end: string;
  readonly bytes: number;
  readonly warnings: readonly string[];
  /** Left out if there is no active table to compare with. */
  readonly change?: TableChange;
}

export function pulseModelOf(table: TimingTable): PulseModel {
  return { phases: phasesOf(table), profile: new Profile(table.profile) };
}

export function compareTables(
  active: TimingTable,
  next: TimingTable,
  now: Instant,
  radiusKm: number,
): TableChange | undefined {
  const [before, after] = [pulseModelOf(active), pulseModelOf(next)];
  const shifts = pulseShifts(before, after, now, POINTS);
  if (shifts.length === 0) return undefined;
  const [{ time: first, shiftS: nowS }, largestS] = [shifts[0], largestShiftS(shifts)];
  return {
    againstVersion: active.version,
    nowUs: nowS * 1e6,
    nowKm: nowS * SPEED_OF_LIGHT_KM_S,
    largestUs: largestS * 1e6,
    largestKm: largestS * SPEED_OF_LIGHT_KM_S,
    directionKm: radiusKm * angleRad(before.phases.directionAt(first), after.phases.directionAt(first)),
    profileChanged: !isDeepStrictEqual(active.profile, next.profile),
    series: {
      hours: shifts.map(({ time }) => time.secondsSince(now) / 3600),
      us: shifts.map(({ shiftS }) => shiftS * 1e6),
    },
  };
}
