import { availableParallelism } from 'node:os';
import { Worker, isMainThread } from 'node:worker_threads';
import { DAY_S } from '../../core/constants.js';
import { InputError } from '../../core/input/input-error.js';
import { collectWithoutHelpers } from '../../core/steady-heap.js';
import type { Message } from '../../proto/messages.js';
import type { ExposureReport } from '../board/exposure-log.js';
import type { GuestFigures } from '../guest/settings.js';
import { type Scenario, portableScenario } from '../scenario/scenario.js';
import { checkExpectedPulsars } from '../world/pulsars.js';
import { type Parcel, ParcelPacker } from './parcels.js';
import { type ScorerOptions, type Scoring, isScored } from './scorer.js';
import type { ScoringAnswer, ScoringOrder, ScoringSetup } from './scoring-worker.js';
import type { Summary } from './summary.js';

/** A shorter run would gain too little for the start of a thread and its memory. */
const LONG_RUN_S = 60 * DAY_S;
/** The flight waits while so many parcels are unscored, which bounds the memory that they take. */
const MOST_UNSCORED = 64;

/** Scoring and files are a fifth of a long run's work. A campaign's threads have no core to spare. */
export function isWorthAThread({ durationS }: Scenario, { out }: Pick<ScorerOptions, 'out'>): boolean {
  return out !== undefined && durationS >= LONG_RUN_S && isMainThread && availableParallelism() > 1;
}

/** A `Scorer` on another core. Its results are the same, and its errors come a little later. */
export class ScoringThread implements Scoring {
  private readonly worker: Worker;
  private readonly packer = new ParcelPacker((parcel) => this.send(parcel));
  private readonly ended: Promise<unknown>;
  private onChange?: () => void;
  private failure?: Error;
  private summary?: Summary;

  constructor(scenario: Scenario, options: ScorerOptions) {
    checkExpectedPulsars(scenario);
    collectWithoutHelpers();
    const workerData: ScoringSetup = { scenario: portableScenario(scenario), options };
    // A thread refuses some of the flags that its program may have been started with, such as --input-type.
    this.worker = new Worker(new URL('./scoring-worker.js', import.meta.url), { workerData, execArgv: [] });
    this.worker.on('message', (answer: ScoringAnswer) => this.hear(answer));
    this.worker.on('error', (error: Error) => this.hear({ problem: error.message }));
    this.ended = new Promise((resolve) => this.worker.once('exit', resolve));
  }

  add(message: Message): void {
    if (isScored(message)) this.packer.add(message);
  }

  addExposures(report: ExposureReport): void {
    this.packer.add(report);
  }

  hold(): Promise<void> | undefined {
    if (this.failure) throw this.failure;
    return this.packer.parcelsOut > MOST_UNSCORED ? new Promise((resolve) => (this.onChange = resolve)) : undefined;
  }

  close(): Promise<void> {
    return this.end({ close: true });
  }

  async finish(processes?: Summary['processes'], guest?: GuestFigures): Promise<Summary> {
    await this.end({ finish: { processes, guest } });
    return this.summary as Summary;
  }

  private send(parcel: Parcel): void {
    this.worker.postMessage({ parcel } satisfies ScoringOrder);
  }

  private hear({ summary, problem, place, cure = '' }: ScoringAnswer): void {
    this.packer.recycle();
    this.summary = summary;
    if (problem !== undefined)
      this.failure ??= place === undefined ? new Error(problem) : new InputError(place, problem, cure);
    this.onChange?.();
  }

  private async end(order: ScoringOrder): Promise<void> {
    this.packer.flush();
    this.worker.postMessage(order);
    await this.ended;
    if (this.failure) throw this.failure;
  }
}
