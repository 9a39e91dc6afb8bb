import { thirdBodiesOf } from '../../core/forces/settings.js';
import { InputError } from '../../core/input/input-error.js';
import { scaleProblem, surfaceProblem } from '../../core/orbit/state-check.js';
import type { Scenario } from './scenario.js';

/** A campaign skips the true orbits that throw this. A bad estimate is no reason to: that case has failed. */
export class OrbitBelowSurface extends InputError {}

/** Refuses a starting state that is out of all scale with the centre, inside it, or bound to meet it. */
export function checkOrbit(
  state: Float64Array,
  scenario: Scenario,
  key: 'orbit' | 'estimate',
  cure: string,
  isWide: boolean = false,
): void {
  const { centre, forces, manoeuvres, placeOf } = scenario;
  const outOfScale = scaleProblem(state, centre);
  if (outOfScale) throw new InputError(placeOf([key]), outOfScale, 'check centre, and that the units are km and km/s');
  const problem = surfaceProblem(
    state,
    centre,
    thirdBodiesOf(forces, centre).length > 0,
    manoeuvres.length > 0 || isWide,
  );
  if (problem) throw new (key === 'orbit' ? OrbitBelowSurface : InputError)(placeOf([key]), problem, cure);
}
