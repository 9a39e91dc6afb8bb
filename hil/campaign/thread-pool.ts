import { Piscina } from 'piscina';
import { messageOf } from '../../core/input/input-error.js';
import { collectWithoutHelpers } from '../../core/steady-heap.js';
import { type GuestChoice, isAddress } from '../guest/settings.js';
import type { CaseJob, CaseOutcome, CaseRunner } from './case.js';
import type { CaseTask } from './fly-case.js';

/** Flies cases on this machine's cores. */
export class ThreadPool implements CaseRunner {
  private readonly pool: Piscina<CaseTask, CaseOutcome>;
  private flightComputer: Promise<unknown> = Promise.resolve();

  /** @param guest flies the jobs that have one */
  constructor(
    readonly capacity: number,
    private readonly guest?: GuestChoice,
  ) {
    const filename = new URL('./fly-case.js', import.meta.url).href;
    collectWithoutHelpers();
    const resourceLimits = { maxYoungGenerationSizeMb: 96 };
    // A thread stays once started: its compiled code is worth several cases.
    this.pool = new Piscina({ filename, minThreads: 0, maxThreads: capacity, idleTimeout: Infinity, resourceLimits });
  }

  async fly(job: CaseJob, keep: (outcome: CaseOutcome) => void): Promise<void> {
    keep(await this.run({ job }));
  }

  /** A thread that dies fails only its own case. */
  run(given: Omit<CaseTask, 'guest'>): Promise<CaseOutcome> {
    const task = { ...given, guest: given.job.guest === undefined ? undefined : this.guest };
    const flying = task.guest && isAddress(task.guest.flight) ? this.runInTurn(task) : this.pool.run(task);
    return flying.catch((error): CaseOutcome => ({ kind: 'failed', reason: messageOf(error), isBadInput: false }));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  /** A flight computer flies one case at a time, and a serial port works only in the main thread. */
  private runInTurn(task: CaseTask): Promise<CaseOutcome> {
    const flying = this.flightComputer.then(async () => (await import('./fly-case.js')).default(task));
    this.flightComputer = flying;
    return flying;
  }
}
