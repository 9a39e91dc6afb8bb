import type { Instant } from '../time/instant.js';
import type { OnboardPhases } from './phase-table.js';
import { wrapCycles } from './phase.js';
import type { Profile } from './profile.js';

/** What decides when a pulse is expected. */
export interface PulseModel {
  readonly phases: OnboardPhases;
  readonly profile: Profile;
}

export interface PulseShift {
  readonly time: Instant;
  /** How much later the new model expects the pulse, within half a period. */
  readonly shiftS: number;
}

const CORRELATION_POINTS = 512;

function sample(profile: Profile): Float64Array {
  return Float64Array.from({ length: CORRELATION_POINTS }, (_, i) => profile.at(i / CORRELATION_POINTS));
}

/** How much later in phase the pulse of `next` lies: the peak of the cross-correlation, refined by a parabola. */
export function profileShiftCycles(old: Profile, next: Profile): number {
  const [a, b] = [sample(old), sample(next)];
  if (a.every((value, i) => value === b[i])) return 0;
  const scores = a.map((_, lag) => a.reduce((sum, value, i) => sum + value * b[(i + lag) % a.length], 0));
  const best = scores.indexOf(Math.max(...scores));
  const [before, peak, after] = [-1, 0, 1].map((step) => scores[(best + step + a.length) % a.length]);
  const bend = before - 2 * peak + after;
  return wrapCycles((best + (bend < 0 ? (before - after) / (2 * bend) : 0)) / a.length);
}

/**
 * The change in a pulse's expected arrival at the geocentre, at `points` even times from `from` to the end of what both
 * tables cover; none if they share no such time. A moved profile counts, since it moves the orbit just as phase does.
 */
export function pulseShifts(old: PulseModel, next: PulseModel, from: Instant, points: number): PulseShift[] {
  const startS = Math.max(0, old.phases.start.secondsSince(from), next.phases.start.secondsSince(from));
  const endS = Math.min(old.phases.end.secondsSince(from), next.phases.end.secondsSince(from));
  if (endS < startS) return [];
  const profileCycles = profileShiftCycles(old.profile, next.profile);
  return Array.from({ length: points }, (_, i) => {
    const time = from.plus(startS + ((endS - startS) * i) / (points - 1));
    const cycles = old.phases.phaseAt(time).fraction - next.phases.phaseAt(time).fraction + profileCycles;
    return { time, shiftS: wrapCycles(cycles) / old.phases.frequencyHz(time) };
  });
}

export function largestShiftS(shifts: readonly PulseShift[]): number {
  return Math.max(0, ...shifts.map(({ shiftS }) => Math.abs(shiftS)));
}
