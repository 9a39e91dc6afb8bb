import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { BODIES, type Centre } from '../../core/bodies.js';
import { type Harmonics, readIcgem } from '../../core/forces/icgem.js';
import { BUNDLED_DEGREE, type ForceSettings, type WrittenForces, thirdBodiesOf } from '../../core/forces/settings.js';
import { InputError } from '../../core/input/input-error.js';
import type { PlaceOf } from '../../core/input/settings.js';
import { trim } from '../../core/maps.js';
import { stateToKepler } from '../../core/orbit/kepler.js';
import { writtenState } from './orbit-settings.js';
import type { Scenario } from './scenario.js';

/** Fields of one body agree on its GM far better than this. */
const SAME_BODY_SHARE = 0.01;
/** An Earth orbit that reaches this far is moved thousands of kilometres a week by the Sun and the Moon. */
const DISTURBED_KM = 200_000;

/** A campaign checks its scenario again for every case. */
const fields = new Map<string, Harmonics>();

function fieldIn(path: string, degree: number, centre: Centre): Harmonics {
  const stats = statSync(path, { throwIfNoEntry: false });
  const key = JSON.stringify([path, degree, stats?.mtimeMs, stats?.size]);
  const field = fields.get(key) ?? readIcgem(path, degree);
  trim(fields.set(key, field), 8);
  const { gmKm3S2, radiusKm, label } = BODIES[centre];
  if (Math.max(Math.abs(field.gmKm3S2 / gmKm3S2 - 1), Math.abs(field.radiusKm / radiusKm - 1)) < SAME_BODY_SHARE)
    return field;
  const found = `a GM of ${field.gmKm3S2.toPrecision(7)} km³/s² and a radius of ${field.radiusKm.toPrecision(5)} km`;
  const cure = "check the scenario's centre, and that the header is in metres";
  throw new InputError(path, `with ${found}, this is not a field of ${label}`, cure);
}

/** Checks forces against their centre, and reads their file. */
export function resolveForces(
  { gravityFile, ...forces }: WrittenForces,
  centre: Centre,
  baseDir: string,
  placeOf: PlaceOf,
): ForceSettings {
  if (forces.drag && centre !== 'earth') {
    const cure = 'take it out, or make the Earth the centre';
    throw new InputError(placeOf(['drag']), `there is no air about ${BODIES[centre].label}`, cure);
  }
  if (gravityFile === undefined) {
    if (forces.gravityDegree <= BUNDLED_DEGREE.earth) return forces;
    const cure = 'lower it, or give a gravityFile';
    throw new InputError(placeOf(['gravityDegree']), `no bundled field goes past degree ${BUNDLED_DEGREE.earth}`, cure);
  }
  try {
    return { ...forces, field: fieldIn(resolve(baseDir, gravityFile), forces.gravityDegree, centre) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${placeOf(['gravityFile'])}: ${error.place}`, error.problem, error.cure);
  }
}

function degreeWarnings(scenario: Scenario, key: 'forces' | 'filterForces'): string[] {
  const { gravityDegree, field } = scenario[key];
  const degree = field?.degree ?? BUNDLED_DEGREE[scenario.centre];
  if (gravityDegree <= degree || !Object.hasOwn(scenario.written[key] ?? {}, 'gravityDegree')) return [];
  const problem = `the field of ${BODIES[scenario.centre].label} stops at degree ${degree}`;
  return [`${scenario.placeOf([key, 'gravityDegree'])}: ${problem}; give a gravityFile that goes further`];
}

function missingBodyWarnings({ centre, orbit, estimate, forces, placeOf }: Scenario): string[] {
  const start = orbit && !('file' in orbit) ? orbit : 'positionKm' in estimate ? estimate : undefined;
  if (centre !== 'earth' || !start || forces.bodies || thirdBodiesOf(forces, centre).length > 0) return [];
  const { smaKm, ecc } = stateToKepler(writtenState(start, centre));
  if (smaKm > 0 && smaKm * (1 + ecc) < DISTURBED_KM) return [];
  const problem = `the orbit goes beyond ${DISTURBED_KM} km with no pull from the Sun or the Moon`;
  return [`${placeOf(['forces'])}: ${problem}; set bodies to [sun, moon], or to [] if that is meant`];
}

/** Where the forces that will be flown are less than the user may think. */
export function forceWarnings(scenario: Scenario): string[] {
  return [
    ...degreeWarnings(scenario, 'forces'),
    ...degreeWarnings(scenario, 'filterForces'),
    ...missingBodyWarnings(scenario),
  ];
}
