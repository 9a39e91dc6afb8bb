// The pulsars as they really shine, which the ground and the flight software never see.
import { wrapCycles } from '../../core/pulsar/phase.js';
import { Profile } from '../../core/pulsar/profile.js';
import { profileShiftCycles } from '../../core/pulsar/table-change.js';
import { readModelFile } from '../../ground/timing/model-file.js';
import type { TimingModel } from '../../ground/timing/model/timing-model.js';
import { parseProfileFile } from '../../ground/timing/profile-file.js';
import type { Pulsar } from '../../ground/timing/pulsar.js';
import { oncePerScenario } from '../scenario/derived.js';
import type { Scenario } from '../scenario/scenario.js';
import { farCentreOf } from './far-flight.js';
import { skySpecOf, uncertaintyOf } from './model-ages.js';
import { ModelError, drawPositionError } from './model-error.js';
import { loadPulsarAt, pulsarNamed, pulsarsOf } from './pulsars.js';
import { type SpinFault, TruePulse } from './true-pulse.js';
import { truthOf } from './truth.js';

export interface TruePulsar {
  /** With the true model, profile and rates. */
  readonly pulsar: Pulsar;
  readonly profile: Profile;
  /** How much later in phase the true profile peaks than the ground's. */
  readonly lateCycles: number;
  readonly pulse: TruePulse;
  /** How much earlier its pulses come than the scenario's model and profile say, whatever the cause. */
  offsetS(tS: number): number;
}

function loadTruePulsar(scenario: Scenario, known: Pulsar, index: number): Pulsar {
  const { truePar, trueProfile } = skySpecOf(scenario, index);
  const load = (key: string, files: object): Pulsar =>
    loadPulsarAt(scenario, { name: known.name, par: known.sources.par, ...files }, ['pulsars', index, key]);
  const { model, direction } = truePar ? load('truePar', { par: truePar }) : known;
  if (!trueProfile) return { ...known, model, direction };
  const { profile } = load('trueProfile', { profile: trueProfile });
  const { pulsedRateCps, backgroundRateCps } = { ...known, ...parseProfileFile(readModelFile(trueProfile)) };
  return { ...known, model, direction, profile, pulsedRateCps, backgroundRateCps };
}

/** The ground's pulsars, with whatever `truePar` and `trueProfile` replace. */
export const trueModelsOf = oncePerScenario((scenario) =>
  pulsarsOf(scenario).map((known, index) => loadTruePulsar(scenario, known, index)),
);

/** The pulse, with errors drawn for a model that has an age and no true one beside it. */
function pulseOf(scenario: Scenario, model: TimingModel, index: number, faults: readonly SpinFault[]): TruePulse {
  const { epoch, seed, durationS } = scenario;
  const known = pulsarsOf(scenario)[index];
  const { modelAge, truePar } = skySpecOf(scenario, index);
  const uncertainty = modelAge === undefined || truePar ? undefined : uncertaintyOf(scenario, known);
  const error = uncertainty && new ModelError(uncertainty, epoch, seed, known.name);
  const centre = farCentreOf(scenario);
  const far = centre && {
    centre,
    positionError: uncertainty && drawPositionError(known.direction, uncertainty, seed, known.name),
  };
  return new TruePulse(model, truthOf(scenario), durationS, faults, error, far);
}

export function truePulsarsOf(scenario: Scenario): TruePulsar[] {
  const { epoch, faults } = scenario;
  return pulsarsOf(scenario).map((known, index) => {
    const pulsar = trueModelsOf(scenario)[index];
    const { model } = pulsar;
    const own = faults.flatMap((fault, i) =>
      'pulsar' in fault && pulsarNamed(scenario, fault.pulsar, ['faults', i, 'pulsar']) === known ? [fault] : [],
    );
    const pulse = pulseOf(scenario, model, index, own);
    const profile = new Profile(pulsar.profile);
    const lateCycles = pulsar.profile === known.profile ? 0 : profileShiftCycles(new Profile(known.profile), profile);
    const aheadCycles = (tS: number): number =>
      model === known.model ? 0 : model.phaseAt(epoch.plus(tS)).fraction - known.model.phaseAt(epoch.plus(tS)).fraction;
    const offsetS = (tS: number): number =>
      pulse.leadS(tS) + wrapCycles(aheadCycles(tS) - lateCycles) / model.frequencyHz;
    return { pulsar, profile, lateCycles, pulse, offsetS };
  });
}
