// What a scenario lets the ground know about the errors of its timing models.
import type { Pulsar } from '../../ground/timing/pulsar.js';
import { modelUncertainty } from '../../ground/timing/uncertainty.js';
import type { ModelUncertainty } from '../../proto/messages.js';
import type { Scenario } from '../scenario/scenario.js';
import type { SkySpec } from '../scenario/sky-settings.js';
import { pulsarsOf } from './pulsars.js';

/** The scenario's age is for every pulsar, except one whose files give both the sky and the model's own date. */
export function skySpecOf(scenario: Scenario, index: number): SkySpec {
  const spec = scenario.pulsars[index];
  const { modelAge, truePar, trueProfile }: SkySpec = typeof spec === 'string' ? {} : spec;
  const isDated = truePar !== undefined && pulsarsOf(scenario)[index].model.quality.finish !== undefined;
  return { modelAge: modelAge ?? (isDated ? undefined : scenario.modelAge), truePar, trueProfile };
}

/** Whether the emulated pulsar is exactly the ground's model of it. */
export function isIdeal({ modelAge, truePar, trueProfile }: SkySpec): boolean {
  return modelAge === undefined && truePar === undefined && trueProfile === undefined;
}

/**
 * What goes into the pulsar's tables; undefined for a model that is taken as exact.
 * @param pulsar one of the scenario's, or a later model that the ground has been given
 * @param isEmulated the photons come from this scenario's own sky, where a model can be exact whatever its date
 */
export function uncertaintyOf(
  scenario: Scenario,
  pulsar: Pulsar,
  isEmulated: boolean = false,
): ModelUncertainty | undefined {
  const configured = pulsarsOf(scenario);
  const index = configured.findIndex(({ name }) => name === pulsar.name);
  const spec = index < 0 ? { modelAge: scenario.modelAge } : skySpecOf(scenario, index);
  if (isEmulated && isIdeal(spec)) return undefined;
  const isReplaced = pulsar.sources.par.text !== configured[index]?.sources.par.text;
  return modelUncertainty(
    pulsar,
    scenario.epoch,
    isReplaced && pulsar.model.quality.finish ? undefined : spec.modelAge,
  );
}
