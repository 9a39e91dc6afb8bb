// The entry point of a campaign's threads.
import { InputError, messageOf } from '../../core/input/input-error.js';
import { runScenario } from '../run-scenario.js';
import { OrbitBelowSurface } from '../scenario/orbit-check.js';
import { reviveScenario } from '../scenario/scenario.js';
import { type CaseJob, type CaseOutcome, outcomeOf } from './case.js';
import { Fingerprinter } from './fingerprint.js';

export interface CaseTask {
  readonly job: CaseJob;
  /** A folder for the whole run's files. It is never taken from a queue. */
  readonly out?: string;
}

export default async function flyCase({ job, out }: CaseTask): Promise<CaseOutcome> {
  try {
    const scenario = reviveScenario(job.scenario);
    if (new Fingerprinter().of(scenario) !== job.fingerprint) {
      const problem = "the release or the scenario's files differ from those that the campaign started with";
      throw new InputError(scenario.name, problem, 'give every worker the same release and files');
    }
    return outcomeOf(await runScenario(scenario, { link: 'memory', speed: 'max', seed: job.seed, out }));
  } catch (error) {
    if (error instanceof OrbitBelowSurface) return { kind: 'skipped', reason: error.problem };
    return { kind: 'failed', reason: messageOf(error), isBadInput: error instanceof InputError };
  }
}
