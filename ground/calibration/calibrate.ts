import { basename } from 'node:path';
import { EARTH_RADIUS_KM, REFERENCE_AREA_CM2 } from '../../core/constants.js';
import type { GoodTime } from '../../core/events/events.js';
import { InputError } from '../../core/input/input-error.js';
import { logLinear } from '../../core/math/log-linear.js';
import { norm } from '../../core/math/vec3.js';
import { Profile, type ProfileShape } from '../../core/pulsar/profile.js';
import { overlapOf, totalLengthS } from '../../core/time/span.js';
import { formatUtc } from '../../core/time/utc.js';
import { visibilitySettingsSchema } from '../../core/visibility/settings.js';
import { findInCatalogue } from '../timing/catalogue.js';
import { readModelFile } from '../timing/model-file.js';
import { type ProfileFile, parseProfileFile } from '../timing/profile-file.js';
import { type ProfileFit, type ShapeMethod, fitProfile } from './fit-profile.js';
import { type Fold, type Observation, foldEvents, rebin } from './fold-observation.js';
import { spansOnTarget } from './selection.js';

export interface CalibrationOptions {
  readonly shape: ShapeMethod | 'auto';
  /** The path of a profile to measure the offset from; by default, the catalogue's. */
  readonly template?: string;
  readonly areaCm2: number;
  /** Whether the default radiation belts raised the background along the orbit. */
  readonly belts: boolean;
}

export interface Calibration {
  readonly profile: ProfileFile & { readonly pulsedRateCps: number; readonly backgroundRateCps: number };
  readonly fold: Fold;
  readonly fit: ProfileFit;
  readonly exposureS: number;
  /** The Cramér-Rao bound on the phase of the fitted pulse, in cycles. */
  readonly offsetSigma: number;
}

const FIT_BINS = 1024;
/** Noise alone reaches this, somewhere in phase and width, less than once in ten thousand folds. */
const LEAST_SIGNIFICANCE = 32;
const BELT_STEP_S = 60;

function loadTemplate({ source }: Observation, options: CalibrationOptions): ProfileFile | undefined {
  const path = options.template ?? findInCatalogue(source.pulsar)?.profile;
  if (path) return parseProfileFile(readModelFile(path));
  if (options.shape !== 'template') return undefined;
  throw new InputError('--shape template', 'the catalogue has no profile for this pulsar', 'add --template FILE');
}

/** The belts' factor on the background, averaged over the part of the exposure that the orbit covers. */
function meanBeltFactor({ events, orbit }: Observation, spans: readonly GoodTime[]): number {
  if (!orbit || events.frame !== 'spacecraft') return 1;
  const factorAt = logLinear(visibilitySettingsSchema.parse({}).belts.factors);
  const offsetS = events.epoch.secondsSince(orbit.epoch);
  let [sum, totalS] = [0, 0];
  for (const { startS, endS } of spans) {
    const steps = Math.ceil((endS - startS) / BELT_STEP_S);
    const stepS = (endS - startS) / steps;
    for (let i = 0; i < steps; i++) {
      const state = orbit.knownStateAt(offsetS + startS + (i + 0.5) * stepS);
      if (state) [sum, totalS] = [sum + stepS * factorAt(norm(state) / EARTH_RADIUS_KM), totalS + stepS];
    }
  }
  return totalS > 0 ? sum / totalS : 1;
}

function rounded(value: number): number {
  return Number(value.toPrecision(6));
}

function roundedShape({ components, bins }: ProfileShape): ProfileShape {
  return {
    components: components.map((c) => ({
      phase: rounded(c.phase),
      sigma: rounded(c.sigma),
      weight: rounded(c.weight),
    })),
    bins: bins.map(rounded),
  };
}

/** Fits the profile, its phase and the rates to the photons that arrived while the detector was on this pulsar. */
export async function calibrate(observation: Observation, options: CalibrationOptions): Promise<Calibration> {
  const { events, source, selection } = observation;
  const template = loadTemplate(observation, options);
  const onTarget = spansOnTarget(events, source.pulsar);
  const fold = await foldEvents({ ...observation, selection: { ...selection, spans: onTarget } });
  // A file that was cut down often keeps the good times of the whole.
  const spans = overlapOf(overlapOf(onTarget, fold.coveredSpans), [{ startS: fold.firstS, endS: fold.lastS }]);
  const exposureS = totalLengthS(spans);
  const fit = fitProfile(rebin(fold.fineCounts, FIT_BINS), options.shape, template);
  if (!(fit.significance >= LEAST_SIGNIFICANCE && exposureS > 0)) {
    const cure = 'check the timing model, the orbit and the energy cut, or observe for longer';
    throw new InputError(events.name, `its ${fold.events} photons show no pulse with ${basename(source.path)}`, cure);
  }

  const [pulsedCps, backgroundCps] = [fit.pulsed, fit.background].map((inBin) => (inBin * FIT_BINS) / exposureS);
  const toReference = REFERENCE_AREA_CM2 / options.areaCm2;
  const beltFactor = options.belts ? meanBeltFactor(observation, spans) : 1;
  const offsetSigma = 1 / Math.sqrt(new Profile(fit.shape).fisherPerS(pulsedCps, backgroundCps) * exposureS);
  const middleS = spans.reduce((sum, { startS, endS }) => sum + (endS ** 2 - startS ** 2) / 2, 0) / exposureS;
  const profile = {
    pulsar: source.pulsar,
    source: `${fit.method} fitted to ${fold.events} photons of ${basename(events.name)}, with ${basename(source.path)}`,
    pulsedRateCps: rounded(pulsedCps * toReference),
    backgroundRateCps: rounded((backgroundCps * toReference) / beltFactor),
    dwellS: template?.dwellS,
    phaseSigmaCycles: rounded(Math.min(1, offsetSigma)),
    calibratedAt: `${formatUtc(events.epoch.plus(middleS), 0)}Z`,
    ...roundedShape(fit.shape),
  };
  return { profile, fold, fit, exposureS, offsetSigma };
}
