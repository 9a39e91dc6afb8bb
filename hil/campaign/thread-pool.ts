import { setFlagsFromString } from 'node:v8';
import { Piscina } from 'piscina';
import { messageOf } from '../../core/input/input-error.js';
import type { CaseJob, CaseOutcome, CaseRunner } from './case.js';
import type { CaseTask } from './fly-case.js';

/** Flies cases on this machine's cores. */
export class ThreadPool implements CaseRunner {
  private readonly pool: Piscina<CaseTask, CaseOutcome>;

  constructor(readonly capacity: number) {
    const filename = new URL('./fly-case.js', import.meta.url).href;
    // Every core is busy with a case, so a collection that waits for helper threads only stalls.
    setFlagsFromString('--no-parallel-scavenge');
    const resourceLimits = { maxYoungGenerationSizeMb: 96 };
    // A thread stays once started: its compiled code is worth several cases.
    this.pool = new Piscina({ filename, minThreads: 0, maxThreads: capacity, idleTimeout: Infinity, resourceLimits });
  }

  async fly(job: CaseJob, keep: (outcome: CaseOutcome) => void): Promise<void> {
    keep(await this.run({ job }));
  }

  /** A thread that dies fails only its own case. */
  run(task: CaseTask): Promise<CaseOutcome> {
    return this.pool
      .run(task)
      .catch((error): CaseOutcome => ({ kind: 'failed', reason: messageOf(error), isBadInput: false }));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
