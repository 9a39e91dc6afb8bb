// What each part of the bench is told of a scenario.
import type { FlightConfig } from '../fsw/settings.js';
import type { StationSetup } from '../ground/station/ground-station.js';
import type { Scenario } from './scenario/scenario.js';
import { uncertaintyOf } from './world/model-ages.js';
import { ephemerisOf, pulsarNamed, pulsarsOf } from './world/pulsars.js';
import { startEstimateOf } from './world/start-estimate.js';

/** At four polls a second, a ground process has half a minute to start or restart. */
const GROUND_PATIENCE_POLLS = 120;

/** It holds no true state and no timing model. */
export function flightConfigOf(scenario: Scenario): FlightConfig {
  const { epoch, flight, gimbal, written } = scenario;
  const { state, sigmaKm, sigmaKmS } = startEstimateOf(scenario);
  const settings = { ...flight };
  // Unless it is told otherwise, the planner knows its own gimbal.
  if (!Object.hasOwn(written.flight ?? {}, 'slewRateDegS')) settings.slewRateDegS = gimbal.rateDegS;
  if (flight.pointAt) settings.pointAt = pulsarNamed(scenario, flight.pointAt, ['flight', 'pointAt']).name;
  return {
    version: 1,
    epoch: { seconds: epoch.seconds, fraction: epoch.fraction },
    ...(scenario.centre !== 'earth' && { centre: scenario.centre }),
    estimate: { state: [...state], sigmaKm, sigmaKmS },
    forces: scenario.filterForces,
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
    pulsars: pulsarsOf(scenario),
    settings: ground,
    ephemeris: ephemerisOf(scenario),
    uncertaintyOf: (pulsar) => uncertaintyOf(scenario, pulsar, isEmulated),
  };
}
