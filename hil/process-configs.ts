// What each part of the bench is told of a scenario.
import { InputError } from '../core/input/input-error.js';
import { canonicalPulsarName } from '../core/pulsar/names.js';
import type { FlightConfig } from '../fsw/settings.js';
import type { StationSetup } from '../ground/station/ground-station.js';
import { findInCatalogue } from '../ground/timing/catalogue.js';
import type { ScenarioLabel } from '../proto/messages.js';
import { LONG_CRUISE, isLongCruise } from './scenario/pace.js';
import type { Scenario } from './scenario/scenario.js';
import { vantageOf } from './world/far-flight.js';
import { uncertaintyOf } from './world/model-ages.js';
import { ephemerisOf, pulsarNamed, pulsarsOf } from './world/pulsars.js';
import { startEstimateOf } from './world/start-estimate.js';

/** At four polls a second, a ground process has half a minute to start or restart. */
const GROUND_PATIENCE_POLLS = 120;

/** A flight computer need not have the scenario's par files, and then cannot name a pulsar that only its file names. */
function pulsarNamesOf(scenario: Scenario): string[] {
  const names = scenario.pulsars.map((pulsar) =>
    typeof pulsar === 'string' ? findInCatalogue(pulsar) && pulsar : pulsar.name,
  );
  if (names.every((name) => name !== undefined)) return names.map(canonicalPulsarName);
  try {
    return pulsarsOf(scenario).map(({ name }) => name);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

export function labelOf(scenario: Scenario): ScenarioLabel {
  const { name, epoch, centre } = scenario;
  return {
    name,
    epoch: { seconds: epoch.seconds, fraction: epoch.fraction },
    centre,
    pulsars: pulsarNamesOf(scenario),
  };
}

/** It holds no true state and no timing model. */
export function flightConfigOf(scenario: Scenario): FlightConfig {
  const { epoch, flight, gimbal, written } = scenario;
  const { state, sigmaKm, sigmaKmS } = startEstimateOf(scenario);
  const settings = { ...flight };
  // Unless it is told otherwise, the planner knows its own gimbal.
  if (!Object.hasOwn(written.flight ?? {}, 'slewRateDegS')) settings.slewRateDegS = gimbal.rateDegS;
  if (!Object.hasOwn(written.flight ?? {}, 'windowS') && isLongCruise(scenario, scenario.durationS))
    settings.windowS = LONG_CRUISE.windowS;
  if (flight.pointAt) settings.pointAt = pulsarNamed(scenario, flight.pointAt, ['flight', 'pointAt']).name;
  const isOrbitReal = scenario.orbit !== undefined && 'file' in scenario.orbit;
  const isNoiseGiven = Object.hasOwn(written.flight ?? {}, 'accelerationNoise');
  return {
    version: 1,
    epoch: { seconds: epoch.seconds, fraction: epoch.fraction },
    ...(scenario.centre !== 'earth' && { centre: scenario.centre }),
    estimate: { state: [...state], sigmaKm, sigmaKmS },
    forces: scenario.filterForces,
    ...(isOrbitReal && !isNoiseGiven && { expectsMissingForces: true }),
    ...(scenario.manoeuvres.length > 0 && { burns: scenario.manoeuvres }),
    visibility: scenario.visibility,
    detectorAreaCm2: scenario.detector.areaCm2,
    ...(scenario.detector.oscillator && { oscillator: scenario.detector.oscillator }),
    settings,
    groundPatience: GROUND_PATIENCE_POLLS,
  };
}

/** @param isEmulated the photons are known to come from this scenario's own sky */
export function groundSetupOf(scenario: Scenario, isEmulated: boolean = false): StationSetup {
  const { epoch, ground } = scenario;
  return {
    epoch,
    // With `epoch: now`, each process has the minute of its own start.
    scenario: { ...labelOf(scenario), ...(scenario.startsNow && { epoch: undefined }) },
    pulsars: pulsarsOf(scenario),
    settings: ground,
    ephemeris: ephemerisOf(scenario),
    vantage: vantageOf(scenario),
    uncertaintyOf: (pulsar) => uncertaintyOf(scenario, pulsar, isEmulated),
  };
}
