// From either format of table to the phases that a spacecraft sees about its own centre.
import type { Centre } from '../bodies.js';
import { SPEED_OF_LIGHT_KM_S as C } from '../constants.js';
import { CENTRE_VELOCITY, centreTrack } from '../ephemeris/centre-track.js';
import type { Vec3Like } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { type BarycentricPhases, BarycentricTable } from './barycentric-table.js';
import { type OnboardPhases, PhaseTable, type TableSegment } from './phase-table.js';
import type { Phase } from './phase.js';

/** A geocentric table, for states about the Moon. There a time labels a TDB, and geocentric time is v·x/c² behind. */
class FromTheMoon extends PhaseTable {
  override phaseAt(time: Instant, positionKm?: Vec3Like): Phase {
    return positionKm ? super.phaseAt(...inGcrf(time, positionKm)) : super.phaseAt(time);
  }

  /** It leaves out the rate of v·x/c², which is under a part in 10⁹. */
  override frequencyHz(time: Instant, state?: ArrayLike<number>): number {
    return state ? super.frequencyHz(...inGcrf(time, state)) : super.frequencyHz(time);
  }
}

function inGcrf(time: Instant, state: ArrayLike<number>): [time: Instant, state: number[]] {
  const [moon, earth] = [centreTrack('moon').at(time.roughTtS), centreTrack('earth').at(time.roughTtS)];
  const gcrf = [0, 1, 2, 3, 4, 5].map((i) => (state[i] ?? 0) + moon[i] - earth[i]);
  let lateS = 0;
  for (let axis = 0; axis < 3; axis++) lateS += (earth[CENTRE_VELOCITY + axis] * gcrf[axis]) / (C * C);
  return [time.plus(-lateS), gcrf];
}

/**
 * The onboard timing model that a table holds.
 * @param centre that of the positions which it will be given. A geocentric table does not hold about the Sun.
 */
export function phasesOf(
  table: { readonly segments: readonly TableSegment[]; readonly barycentric?: BarycentricPhases },
  centre: Centre = 'earth',
): OnboardPhases {
  if (table.barycentric) return new BarycentricTable(table.barycentric, centre);
  if (centre === 'sun') throw new RangeError('a geocentric table holds only out to the Moon');
  return centre === 'moon' ? new FromTheMoon(table.segments) : new PhaseTable(table.segments);
}
