import { type Message, instantOf } from '../../proto/messages.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';
import type { Scenario } from '../scenario/scenario.js';

const STALL_LIMIT_S = 120;

/** Follows a run by its telemetry: how far it has come, whether it has ended, and whether it is stuck. */
export class MissionWatch {
  missionS = 0;
  readonly ended: Promise<void>;
  private onEnd!: () => void;
  /** Counted in checks and not by the clock, so that a run that was suspended is not taken for stuck. */
  private stillS = 0;
  private readonly checker: NodeJS.Timeout;

  constructor(
    private readonly scenario: Scenario,
    speed: number | 'max',
    onStall: (stillS: number) => void,
  ) {
    const limitS = STALL_LIMIT_S + (speed === 'max' ? 0 : Math.max(ESTIMATE_PERIOD_S, scenario.tickS) / speed);
    this.ended = new Promise((resolve) => (this.onEnd = resolve));
    this.checker = setInterval(() => ++this.stillS >= limitS && onStall(this.stillS), 1000);
  }

  hear(message: Message): void {
    if (message.type === 'endOfRun') this.onEnd();
    if (message.type !== 'estimate' && message.type !== 'status') return;
    const missionS = instantOf(message.time).secondsSince(this.scenario.epoch);
    if (missionS !== this.missionS) this.stillS = 0;
    this.missionS = missionS;
  }

  close(): void {
    clearInterval(this.checker);
  }
}
