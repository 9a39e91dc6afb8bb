// The entry point of a campaign's threads.
import { InputError, messageOf } from '../../core/input/input-error.js';
import type { GuestChoice } from '../guest/settings.js';
import { runScenario } from '../run-scenario.js';
import { OrbitBelowSurface } from '../scenario/orbit-check.js';
import { reviveScenario } from '../scenario/scenario.js';
import { type CaseJob, type CaseOutcome, outcomeOf } from './case.js';
import { Fingerprinter, withGuest } from './fingerprint.js';

export interface CaseTask {
  readonly job: CaseJob;
  /** A folder for the whole run's files. It is never taken from a queue. */
  readonly out?: string;
  /** For a job that has a guest. Nor is this. */
  readonly guest?: GuestChoice;
}

export default async function flyCase({ job, out, guest }: CaseTask): Promise<CaseOutcome> {
  try {
    const scenario = reviveScenario(job.scenario);
    if (withGuest(new Fingerprinter().of(scenario), guest && job.guest) !== job.fingerprint) {
      const problem = "the release or the scenario's files differ from those that the campaign started with";
      throw new InputError(scenario.name, problem, 'give every worker the same release and files');
    }
    // Ours answers at once at any speed. A guest is in real time only if the board keeps to the wall clock.
    const speed = guest ? undefined : 'max';
    return outcomeOf(await runScenario(scenario, { ...guest, link: 'memory', speed, seed: job.seed, out }));
  } catch (error) {
    if (error instanceof OrbitBelowSurface) return { kind: 'skipped', reason: error.problem };
    return { kind: 'failed', reason: messageOf(error), isBadInput: error instanceof InputError };
  }
}
