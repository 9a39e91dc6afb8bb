import { basename } from 'node:path';
import type { Centre } from '../../core/bodies.js';
import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import type { EphemerisChoice } from '../../core/ephemeris/kernels.js';
import type { EventFrame } from '../../core/events/events.js';
import { InputError } from '../../core/input/input-error.js';
import { type Vec3Like, dot } from '../../core/math/vec3.js';
import type { Phase } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import { leapSecondWarnings } from '../../core/time/utc.js';
import { findInCatalogue, loadTimingModel, modelPathOf } from '../timing/catalogue.js';
import { kindOfModelFile, readModelFile } from '../timing/model-file.js';
import { TimingModel } from '../timing/model/timing-model.js';
import { Predictor } from '../timing/predictors/predictor.js';

/** A par file or a predictor, as something to fold with. */
export interface PhaseSource {
  readonly pulsar: string;
  readonly path: string;
  /** @param positionKm the spacecraft's, in that frame only: in GCRF, or beyond the Earth from `farCentre` */
  phaseAt(frame: EventFrame, time: Instant, positionKm?: Vec3Like, farCentre?: Centre): Phase;
  warningsFor(start: Instant, end: Instant): string[];
}

function fromModel(model: TimingModel): PhaseSource {
  return {
    pulsar: model.name ?? basename(model.path),
    path: model.path,
    phaseAt: (frame, time, positionKm, farCentre) =>
      frame === 'barycentre' ? model.phaseAtBarycentre(time) : model.phaseAt(time, positionKm, farCentre),
    warningsFor: (start, end) => [...model.warnings, ...model.warningsFor(start, end)],
  };
}

/** A predictor is for the geocentre, and does not say where the pulsar is. Other frames need that from a par file. */
function fromPredictor(predictor: Predictor): PhaseSource {
  const { model } = predictor;
  const atGeocentre = (frame: EventFrame, time: Instant, positionKm?: Vec3Like, farCentre?: Centre): Instant => {
    if (frame === 'geocentre') return time;
    if (!model) {
      const problem = `events in the ${frame} frame need the pulsar's position, which a predictor does not give`;
      throw new InputError(predictor.path, problem, 'add --par FILE');
    }
    if (!positionKm) return model.solarSystem.timeOfArrival(time);
    if (farCentre) return model.solarSystem.timeOfArrival(model.solarSystem.arrival(time, positionKm, farCentre).tdb);
    return time.plus(dot(model.solarSystem.apparentDirection(time), positionKm) / SPEED_OF_LIGHT_KM_S);
  };
  return {
    pulsar: predictor.name,
    path: predictor.path,
    phaseAt: (...where) => predictor.phaseAt(atGeocentre(...where)),
    warningsFor: (_, end) => [...predictor.warnings, ...leapSecondWarnings(end)],
  };
}

/** @param nameOrPath a bundled pulsar, a par file, a polyco or a Chebyshev predictor */
export function loadPhaseSource(
  nameOrPath: string,
  options: { par?: string; ephemeris?: EphemerisChoice } = {},
): PhaseSource {
  const file = readModelFile(modelPathOf(nameOrPath));
  if (kindOfModelFile(file) !== 'polyco') return fromModel(new TimingModel(file, options.ephemeris));
  const modelOf = (path?: string): TimingModel | undefined =>
    path === undefined ? undefined : loadTimingModel(path, options.ephemeris);
  const given = modelOf(options.par);
  return fromPredictor(new Predictor(file, given?.name, (name) => given ?? modelOf(findInCatalogue(name)?.par)));
}
