// How wrong a pulsar's timing model may be. docs/real-sky.md gives the sources, and says which figures are stand-ins.
import { DAY_S, TWO_PI } from '../../core/constants.js';
import { canonicalPulsarName } from '../../core/pulsar/names.js';
import type { Instant } from '../../core/time/instant.js';
import { parseUtc } from '../../core/time/parse-time.js';
import type { ModelUncertainty } from '../../proto/messages.js';
import type { FitQuality, RedNoise } from './model/fit-quality.js';
import { JULIAN_YEAR_S, RAD_PER_MAS } from './model/units.js';
import { parseProfileFile } from './profile-file.js';
import type { Pulsar } from './pulsar.js';

interface Stability {
  readonly phaseZeroUs: number;
  /** After a year. */
  readonly wanderUs: number;
  /** In ecliptic longitude and latitude. */
  readonly positionMas: readonly [number, number];
}

const CRAB: Stability = { phaseZeroUs: 30, wanderUs: 170_000, positionMas: [3, 3] };
const CRAB_SPIN_DOWN_PER_S = 1.244e-11;
const STAND_IN: Stability = { phaseZeroUs: 20, wanderUs: 2, positionMas: [1, 1] };
const STABILITY = new Map<string, Stability>([
  ['B1937+21', { phaseZeroUs: 1, wanderUs: 2, positionMas: [0.04, 0.06] }],
  ['B1821-24', { phaseZeroUs: 1, wanderUs: 15, positionMas: [0.3, 12] }],
  ['J0218+4232', { phaseZeroUs: 3, wanderUs: 10, positionMas: [4, 6] }],
  ['J0437-4715', { phaseZeroUs: 8, wanderUs: 0.2, positionMas: [0.01, 0.01] }],
  ['J0030+0451', { phaseZeroUs: 8, wanderUs: 0.7, positionMas: [1, 1] }],
  ['B0531+21', CRAB],
]);
/** A model is flown for weeks, so its noise is not judged over less than this. */
const SHORTEST_HORIZON_S = 30 * DAY_S;

/** Young pulsars are noisy. Scaling the Crab by spin-down gives B1937+21 and B1821-24 to about a factor of 2. */
function stabilityOf({ name, model }: Pulsar): Stability {
  const scaledUs = (CRAB.wanderUs * model.quality.spinDownPerS) / CRAB_SPIN_DOWN_PER_S;
  const known = STABILITY.get(name) ?? STABILITY.get(canonicalPulsarName(model.name ?? ''));
  return known ?? { ...STAND_IN, wanderUs: Math.max(STAND_IN.wanderUs, scaledUs) };
}

/**
 * The random walk whose spectrum, 2q/(2πf)⁴, meets the noise's at the frequency that rules an error over this age,
 * 1/(2π·age). For an index of 4 they meet everywhere, and q = (2π²/3)·A² a year.
 */
function wanderOfNoiseS({ amplitude, index }: RedNoise, ageS: number): number {
  const periodYears = (TWO_PI * Math.max(ageS, SHORTEST_HORIZON_S)) / JULIAN_YEAR_S;
  const density = (TWO_PI ** 2 / 6) * amplitude ** 2 * periodYears ** (index - 4);
  return Math.sqrt(density / 3) * JULIAN_YEAR_S;
}

/** A model that is used before its first observation is as wrong as one used equally long after its last. */
function fittedUntilOf({ start, finish }: FitQuality, epoch: Instant): Instant | undefined {
  const earlyS = start ? start.secondsSince(epoch) : 0;
  return earlyS > 0 ? epoch.plus(-earlyS) : finish;
}

/**
 * A calibration has measured the wander until then, but not its rate: t later the variance is q·(a·t² + t³/3), for an
 * age a at the calibration. This gives the end of a fit that would leave as much at the horizon, and more before it.
 */
function refitted(finish: Instant, calibrated: Instant, epoch: Instant): Instant {
  const [ageS, sinceS] = [calibrated.secondsSince(finish), epoch.secondsSince(calibrated)];
  if (ageS <= 0 || sinceS < -ageS / 2) return finish;
  const horizonS = Math.abs(sinceS) + SHORTEST_HORIZON_S;
  return epoch.plus(-(Math.cbrt(horizonS ** 3 + 3 * ageS * horizonS ** 2) - SHORTEST_HORIZON_S));
}

/**
 * Undefined if nothing tells how old the model is: neither `ageS`, nor its par file, nor a calibration.
 * @param ageS at the epoch, in place of what the files say
 */
export function modelUncertainty(pulsar: Pulsar, epoch: Instant, ageS?: number): ModelUncertainty | undefined {
  const { quality, frequencyHz } = pulsar.model;
  const { profile } = pulsar.sources;
  const { phaseSigmaCycles, calibratedAt } = (profile && parseProfileFile(profile)) ?? {};
  const calibrated = calibratedAt ? parseUtc(calibratedAt) : phaseSigmaCycles === undefined ? undefined : epoch;
  const finish = fittedUntilOf(quality, epoch);
  const byFiles = finish && calibratedAt ? refitted(finish, parseUtc(calibratedAt), epoch) : (finish ?? calibrated);
  const fittedUntil = ageS === undefined ? byFiles : epoch.plus(-ageS);
  if (!fittedUntil) return undefined;
  const { phaseZeroUs, wanderUs, positionMas } = stabilityOf(pulsar);
  const [longitudeSigmaRad, latitudeSigmaRad] =
    quality.positionSigmasAt?.(epoch) ?? positionMas.map((mas) => mas * RAD_PER_MAS);
  return {
    phaseZeroSigmaS: phaseSigmaCycles === undefined ? phaseZeroUs * 1e-6 : phaseSigmaCycles / frequencyHz,
    wanderS: quality.redNoise ? wanderOfNoiseS(quality.redNoise, epoch.secondsSince(fittedUntil)) : wanderUs * 1e-6,
    fittedUntil: { seconds: fittedUntil.seconds, fraction: fittedUntil.fraction },
    longitudeSigmaRad,
    latitudeSigmaRad,
  };
}
