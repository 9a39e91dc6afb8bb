import { InputError } from '../../core/input/input-error.js';
import { checkOrbit } from '../truth/orbit-check.js';
import { writtenState } from '../truth/truth.js';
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

/** The rules that join several keys, and need no other file. */
export function checkScenario(scenario: Scenario): void {
  checkStates(scenario);
  checkFaults(scenario);
}
