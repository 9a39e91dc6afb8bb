import type { Notice } from '../../proto/messages.js';

/** Each stage that must keep moving once it has begun, with what its stall means. */
const STALLS = {
  intake: 'no batch has come from the board',
  navigation: 'batches come from the board, but mission time has not moved',
};

export type Stage = keyof typeof STALLS;

export const WATCH_MS = 1000;
const STALLED_AFTER_CHECKS = 10;

/** Finds the stage that has stopped. It has no timer: call `check` every `WATCH_MS`. */
export class Watchdog {
  private readonly idleChecks = new Map<Stage, number>();
  private readonly reported = new Set<Stage>();
  private checkedMs?: number;

  moved(stage: Stage): void {
    this.idleChecks.set(stage, 0);
  }

  /** Since the last check. */
  hasMoved(stage: Stage): boolean {
    return this.idleChecks.get(stage) === 0;
  }

  /** The board's stream has ended, so silence is right until another begins. */
  rest(): void {
    this.idleChecks.clear();
  }

  /** A notice for each stall, once, and another when it is over. */
  check(nowMs: number): Notice[] {
    const notices: Notice[] = [];
    const lateS = (nowMs - (this.checkedMs ?? nowMs) - WATCH_MS) / 1000;
    this.checkedMs = nowMs;
    if (lateS > STALLED_AFTER_CHECKS) {
      const text = `the flight process did not run for ${Math.round(lateS)} s`;
      notices.push({ code: 'stageStalled', severity: 'warning', text });
    }
    for (const [stage, idle] of this.idleChecks) {
      this.idleChecks.set(stage, idle + 1);
      if (idle === 0 && this.reported.delete(stage)) {
        notices.push({ code: 'stageStalled', severity: 'info', text: `${stage} is moving again` });
      } else if (idle >= STALLED_AFTER_CHECKS && this.isFirstCause(stage)) {
        this.reported.add(stage);
        notices.push({ code: 'stageStalled', severity: 'alarm', text: `${stage}: ${STALLS[stage]} for ${idle} s` });
      }
    }
    return notices;
  }

  /** Navigation is not at fault while nothing reaches it. */
  private isFirstCause(stage: Stage): boolean {
    return !this.reported.has(stage) && (stage === 'intake' || this.idleChecks.get('intake') === 1);
  }
}
