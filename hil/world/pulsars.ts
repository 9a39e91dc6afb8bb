import { DAY_S } from '../../core/constants.js';
import { bundledEphemeris } from '../../core/ephemeris/ephemeris.js';
import { type EphemerisChoice, Kernels, openEphemeris } from '../../core/ephemeris/kernels.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import type { KeyPath } from '../../core/input/settings.js';
import { type Vec3, unit } from '../../core/math/vec3.js';
import { samePulsar } from '../../core/pulsar/names.js';
import type { Instant } from '../../core/time/instant.js';
import { leapSecondWarnings } from '../../core/time/utc.js';
import { type Pulsar, type PulsarSpec, loadPulsar } from '../../ground/timing/pulsar.js';
import { atKey, oncePerScenario } from '../scenario/derived.js';
import { faultWarnings } from '../scenario/fault-timeline.js';
import { forceWarnings } from '../scenario/forces.js';
import type { Scenario } from '../scenario/scenario.js';

/** The kernel that the scenario names, or else those that last until its final table ends. */
export const ephemerisOf = oncePerScenario((scenario): EphemerisChoice => {
  const { ephemeris, epoch, durationS, ground } = scenario;
  if (ephemeris !== undefined) return atKey(scenario, ['ephemeris'], () => openEphemeris(ephemeris));
  return Kernels.in().covering(epoch.plus(-DAY_S), epoch.plus(durationS + ground.tableLength + DAY_S));
});

/** @param key the setting that names its files */
export function loadPulsarAt(scenario: Scenario, spec: string | PulsarSpec, key: KeyPath): Pulsar {
  const ephemeris = ephemerisOf(scenario);
  return atKey(scenario, key, () => loadPulsar(spec, { ephemeris }));
}

function loadPulsars(scenario: Scenario): Pulsar[] {
  const pulsars = scenario.pulsars.map((spec, i) => loadPulsarAt(scenario, spec, ['pulsars', i]));
  pulsars.forEach(({ name }, index) => {
    if (pulsars.findIndex((other) => samePulsar(other.name, name)) === index) return;
    throw new InputError(scenario.placeOf(['pulsars', index]), `${quote(name)} is listed twice`, 'keep one');
  });
  return pulsars;
}

export const pulsarsOf = oncePerScenario(loadPulsars);

/** The paths of the user's kernels that these timing models are evaluated on. */
export function kernelsOf(pulsars: readonly Pulsar[]): string[] {
  const kernels = new Set(pulsars.map(({ model }) => model.solarSystem.ephemeris));
  return [...kernels].filter((kernel) => kernel !== bundledEphemeris()).map(({ path }) => path);
}

/** @param key the setting that gave the name */
export function pulsarNamed(scenario: Scenario, name: string, key: KeyPath): Pulsar {
  const pulsars = pulsarsOf(scenario);
  const pulsar = pulsars.find((other) => samePulsar(other.name, name));
  if (pulsar) return pulsar;
  const cure = suggest(
    name,
    pulsars.map((other) => other.name),
  );
  throw new InputError(scenario.placeOf(key), `${quote(name)} is not one of the scenario's pulsars`, cure);
}

/**
 * Where to point: the direction after proper motion and the aberration of the Earth's motion.
 * @param isFar beyond the Earth, where the attitude system is taken to allow for aberration itself
 */
export function apparentDirectionOf({ model }: Pulsar, time: Instant, isFar: boolean = false): Vec3 {
  return isFar ? model.directionAt(time) : unit(model.solarSystem.apparentDirection(time));
}

/** What the user should know about the timing models, time scales, forces and faults, for these dates. */
export function warningsOf(scenario: Scenario): string[] {
  const { epoch, epochScale, durationS } = scenario;
  const end = epoch.plus(durationS);
  return [
    ...pulsarsOf(scenario).flatMap(({ warnings, model }) => [...warnings, ...model.warningsFor(epoch, end)]),
    ...(epochScale === 'UTC' ? leapSecondWarnings(end) : []),
    ...forceWarnings(scenario),
    ...faultWarnings(scenario),
  ];
}

/** A mistyped name in `noEvents` would otherwise always pass. */
export function checkExpectedPulsars(scenario: Scenario): void {
  for (const list of ['events', 'noEvents'] as const) {
    scenario.expect[list].forEach(
      ({ pulsar }, i) => pulsar && pulsarNamed(scenario, pulsar, ['expect', list, i, 'pulsar']),
    );
  }
}
