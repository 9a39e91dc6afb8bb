import { setImmediate as yieldToEvents, setTimeout as sleep } from 'node:timers/promises';

/** Signals, timers and the console's requests wait no longer than this for a loop that runs flat out. */
const LONGEST_BUSY_MS = 50;

/** Holds a loop to a speed, and lets the rest of the process have its turn. */
export class Pacer {
  private restedMs = performance.now();
  /** The wall time that stands for the epoch. It is set at the first move, since a replay may open with a leap. */
  private epochMs?: number;

  /** @param speed mission seconds for each second of wall time */
  constructor(private readonly speed: number | 'max') {}

  /** Something to wait for before going on from this mission time, if a wait is due. Ask again afterwards. */
  restAt(tS: number): Promise<void> | undefined {
    const nowMs = performance.now();
    const missionMs = this.speed === 'max' ? 0 : (1000 * tS) / this.speed;
    if (tS > 0) this.epochMs ??= nowMs - missionMs;
    const aheadMs = (this.epochMs ?? nowMs) + missionMs - nowMs;
    if (aheadMs < 1 && nowMs < this.restedMs + LONGEST_BUSY_MS) return undefined;
    const rest = aheadMs < 1 ? yieldToEvents() : sleep(Math.min(aheadMs, LONGEST_BUSY_MS));
    return rest.then(() => void (this.restedMs = performance.now()));
  }
}
