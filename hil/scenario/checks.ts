import { bundledEphemeris } from '../../core/ephemeris/ephemeris.js';
import { InputError } from '../../core/input/input-error.js';
import { checkOrbit } from './orbit-check.js';
import { writtenState } from './orbit-settings.js';
import type { Scenario } from './scenario.js';

function checkStates({ orbit, estimate, placeOf }: Scenario): void {
  const checkUnits = 'check that the units are km and km/s';
  if (orbit && !('file' in orbit)) {
    checkOrbit(writtenState(orbit), placeOf(['orbit']), 'smaKm' in orbit ? 'lower ecc or raise smaKm' : checkUnits);
  }
  if ('positionKm' in estimate) {
    checkOrbit(writtenState(estimate), placeOf(['estimate']), checkUnits);
  } else if (!orbit) {
    const cure = "give an orbit, or the estimate's positionKm and velocityKmS";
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

/** The Sun and the Moon always come from the bundled kernel. */
function checkDates({ epoch, durationS, placeOf }: Scenario): void {
  if ([epoch, epoch.plus(durationS)].every((time) => bundledEphemeris().covers(time))) return;
  throw new InputError(
    placeOf(['epoch']),
    'the ephemeris covers 1995 to 2040, and this run lies outside it',
    'check the date',
  );
}

/** The rules that join several keys, and need none of the user's other files. */
export function checkScenario(scenario: Scenario): void {
  checkDates(scenario);
  checkStates(scenario);
  checkFaults(scenario);
}
