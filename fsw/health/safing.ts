import type { EventCode, Severity } from '../../proto/messages.js';
import type { GoSafe } from '../ports.js';
import type { FlightSettings } from '../settings.js';

/** How long a pulse per second has to mend a lost tie between board time and mission time. */
const TIME_GRACE_S = 30;

export interface SafingPorts {
  readonly settings: Pick<FlightSettings, 'safeAfterS'>;
  readonly goSafe: GoSafe;
}

/** Decides when faults that the filter cannot see for itself call for safe mode. */
export class Safing {
  private timeLostAtS?: number;

  constructor(
    private readonly ports: SafingPorts,
    private measuredAtS: number,
  ) {}

  /** The intake grades a reset or jump as an alarm when it no longer knows what time the board's counter stands for. */
  hearIntake(code: EventCode, severity: Severity, nowS: number): void {
    if (code !== 'boardReset' && code !== 'clockJump') return;
    if (severity !== 'alarm') this.timeLostAtS = undefined;
    else if (nowS > 0) this.timeLostAtS ??= nowS;
  }

  /** Photons have been used, or an operator has ordered a fresh start. */
  noteProgress(nowS: number): void {
    this.measuredAtS = nowS;
  }

  check(hardwareFault: string | undefined, nowS: number): void {
    const { settings, goSafe } = this.ports;
    if (this.timeLostAtS !== undefined && nowS > this.timeLostAtS + TIME_GRACE_S) {
      this.timeLostAtS = undefined;
      goSafe("the board's time is no longer known; restore it, and set the mode to navigate");
    }
    if (hardwareFault && nowS - this.measuredAtS > settings.safeAfterS) {
      goSafe(`${hardwareFault}, and nothing has been measured for ${settings.safeAfterS} s`);
    }
  }
}
