import { readOrbit } from '../../core/orbit-files/orbit-file.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import { atKey, oncePerScenario } from '../scenario/derived.js';
import { pathsOf } from '../scenario/orbit-settings.js';
import type { Scenario } from '../scenario/scenario.js';

function read(scenario: Scenario, key: 'orbit' | 'estimate'): Orbit | undefined {
  const settings = scenario[key];
  if (!settings || !('file' in settings)) return undefined;
  return atKey(scenario, [key, 'file'], () => readOrbit(pathsOf(settings), settings).about(scenario.centre));
}

/** What the files of the true orbit and of the starting estimate hold, about the scenario's centre. */
export const trueOrbitFileOf = oncePerScenario((scenario) => read(scenario, 'orbit'));
export const estimateFileOf = oncePerScenario((scenario) => read(scenario, 'estimate'));

/** What the user should know about those files, for these dates. */
export function orbitFileWarnings(scenario: Scenario): string[] {
  const { epoch, durationS } = scenario;
  const ofTruth = trueOrbitFileOf(scenario)?.warningsFor(epoch, epoch.plus(durationS)) ?? [];
  return [...new Set([...ofTruth, ...(estimateFileOf(scenario)?.warningsFor(epoch, epoch) ?? [])])];
}
