import { RAD_PER_DEG } from '../../core/constants.js';
import { bundledEphemeris } from '../../core/ephemeris/ephemeris.js';
import { InputError } from '../../core/input/input-error.js';
import type { PlaceOf } from '../../core/input/settings.js';
import { norm } from '../../core/math/vec3.js';
import type { KeplerElements } from '../../core/orbit/kepler.js';
import { isWideState } from '../../core/orbit/state-check.js';
import { checkOrbit } from './orbit-check.js';
import { writtenState } from './orbit-settings.js';
import { longestTickS } from './pace.js';
import type { Scenario } from './scenario.js';

function checkElements({ smaKm, ecc, taDeg }: KeplerElements, placeOf: PlaceOf): void {
  if (!(smaKm * (1 - ecc) > 0)) {
    const cure = 'an ellipse has smaKm above 0 and ecc below 1, and a hyperbola smaKm below 0 and ecc above 1';
    throw new InputError(
      placeOf(['orbit', smaKm > 0 ? 'ecc' : 'smaKm']),
      `no orbit has smaKm ${smaKm} with ecc ${ecc}`,
      cure,
    );
  }
  if (1 + ecc * Math.cos(taDeg * RAD_PER_DEG) > 0) return;
  const cure = `keep it within ±${(Math.acos(-1 / ecc) / RAD_PER_DEG).toFixed(1)}°`;
  throw new InputError(placeOf(['orbit', 'taDeg']), "this lies beyond the hyperbola's asymptote", cure);
}

function checkStates(scenario: Scenario): void {
  const { orbit, estimate, centre, placeOf } = scenario;
  const checkUnits = 'check that the units are km and km/s';
  if (orbit && 'smaKm' in orbit) checkElements(orbit, placeOf);
  if (orbit && !('file' in orbit)) {
    checkOrbit(
      writtenState(orbit, centre),
      scenario,
      'orbit',
      'smaKm' in orbit ? (orbit.ecc < 1 ? 'lower ecc or raise smaKm' : 'raise ecc') : checkUnits,
    );
  }
  if ('positionKm' in estimate) {
    checkOrbit(writtenState(estimate, centre), scenario, 'estimate', checkUnits, isWideState(estimate));
  } else if (!orbit && !('file' in estimate)) {
    const cure = "give an orbit, or the estimate's positionKm and velocityKmS, or its file";
    throw new InputError(placeOf(['estimate']), 'there is no orbit for the estimate to start from', cure);
  }
}

function checkFaults({ faults, orbit, durationS, placeOf }: Scenario): void {
  faults.forEach(({ kind, startS }, index) => {
    if (startS >= durationS) {
      const cure = 'make it earlier, or the duration longer';
      throw new InputError(placeOf(['faults', index, 'at']), 'the run is over by then', cure);
    }
    if (kind === 'manoeuvre' && orbit && 'file' in orbit) {
      const cure = 'put the manoeuvre in the file, or give elements or a state';
      throw new InputError(placeOf(['faults', index]), 'an orbit from a file cannot be changed', cure);
    }
  });
}

function checkManoeuvres({ manoeuvres, durationS, placeOf }: Scenario): void {
  manoeuvres.forEach(({ atS, deltaVKmS }, index) => {
    const at = placeOf(['manoeuvres', index, 'at']);
    if (atS >= durationS)
      throw new InputError(at, 'the run is over by then', 'make it earlier, or the duration longer');
    if (index > 0 && atS <= manoeuvres[index - 1].atS)
      throw new InputError(at, 'this is no later than the burn before it', 'list them in order of time');
    if (norm(deltaVKmS) === 0)
      throw new InputError(placeOf(['manoeuvres', index]), 'this burn has no size', 'give inTrackKmS, or another axis');
  });
}

/** The bodies that pull and hide always come from the bundled kernel. */
function checkDates({ epoch, durationS, placeOf }: Scenario): void {
  if ([epoch, epoch.plus(durationS)].every((time) => bundledEphemeris().covers(time))) return;
  throw new InputError(
    placeOf(['epoch']),
    'the ephemeris covers 1995 to 2040, and this run lies outside it',
    'check the date',
  );
}

function checkTiming({ timing, centre, placeOf }: Scenario): void {
  if (timing !== 'geocentric' || centre !== 'sun') return;
  throw new InputError(placeOf(['timing']), 'a geocentric table holds only out to the Moon', 'leave this key out');
}

function checkTick(scenario: Scenario): void {
  const mostS = longestTickS(scenario);
  if (scenario.tickS <= mostS) return;
  const problem = 'so long a tick needs level: measurement, and a counter that one batch can span it with';
  throw new InputError(scenario.placeOf(['tick']), problem, `give at most ${mostS}s`);
}

/** The rules that join several keys, and need none of the user's other files. */
export function checkScenario(scenario: Scenario): void {
  checkDates(scenario);
  checkTiming(scenario);
  checkStates(scenario);
  checkTick(scenario);
  checkManoeuvres(scenario);
  checkFaults(scenario);
}
