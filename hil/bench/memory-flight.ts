import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { draftPathOf } from '../../core/output/drafts.js';
import type { FlightCheckpoint } from '../../fsw/checkpoint.js';
import { type FlightOutput, FlightSoftware } from '../../fsw/flight-software.js';
import type { FlightConfig } from '../../fsw/settings.js';
import type { Message } from '../../proto/messages.js';
import { Recorder } from '../../proto/recording/recorder.js';

/** About what a process loses when it is killed in an accelerated run. */
const CHECKPOINT_EVERY_S = 600;

export interface MemoryFlightOptions {
  readonly record?: string;
  /** Checkpoints cost time, so they are kept only for a flight core that is to be killed. */
  readonly keepsCheckpoints: boolean;
  /** Also keeps the latest here, for when the kill is of this very process. */
  readonly checkpointFile?: string;
}

/** The flight core with what its process would add: checkpoints, a recording, and a restart. */
export class MemoryFlight {
  private core: FlightSoftware;
  private recorder?: Recorder;
  private saved?: { readonly json: string; readonly atS: number };

  constructor(
    private readonly config: FlightConfig,
    private readonly options: MemoryFlightOptions,
  ) {
    this.core = this.boot(undefined, false);
    const { checkpointFile: file } = options;
    if (file && existsSync(file)) this.saved = JSON.parse(readFileSync(file, 'utf8')) as MemoryFlight['saved'];
  }

  get hasCheckpoint(): boolean {
    return this.saved !== undefined;
  }

  handle(message: Message): FlightOutput[] {
    const { core, recorder } = this;
    recorder?.input(message, core.time);
    const outputs = core.handle(message);
    recorder?.outputs(outputs, core.time);
    if (this.options.keepsCheckpoints) this.saveIfDue();
    return outputs;
  }

  /** Loses all that came after the last checkpoint. Returns the notice that a process would give the core. */
  restart(): Message {
    this.close();
    this.core = this.boot(this.saved && (JSON.parse(this.saved.json) as FlightCheckpoint), true);
    return this.saved
      ? { type: 'notice', code: 'warmRestart', severity: 'warning', text: 'restarted from a checkpoint' }
      : { type: 'notice', code: 'coldStart', severity: 'warning', text: 'restarted with no checkpoint' };
  }

  close(): void {
    this.recorder?.close();
  }

  private boot(checkpoint: FlightCheckpoint | undefined, append: boolean): FlightSoftware {
    const { config, options } = this;
    if (options.record) this.recorder = new Recorder(options.record, { config, checkpoint, append });
    return new FlightSoftware(config, checkpoint);
  }

  private saveIfDue(): void {
    const atS = this.core.time.roughTtS;
    const isDue = this.core.needsCheckpoint || !this.saved || atS >= this.saved.atS + CHECKPOINT_EVERY_S;
    if (!isDue) return;
    this.saved = { json: JSON.stringify(this.core.checkpoint()), atS };
    const { checkpointFile: file } = this.options;
    if (!file) return;
    // It has to outlast a kill but no power cut, so it is not synced.
    writeFileSync(draftPathOf(file), JSON.stringify(this.saved));
    renameSync(draftPathOf(file), file);
  }
}
