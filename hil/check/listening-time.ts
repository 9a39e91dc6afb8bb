import type { Capture } from './capture.js';
import { measure } from './measure.js';

const LEAST_LISTENING_S = 30;
const MOST_LISTENING_S = 300;
/** An error of 10% in the dead time is then five standard deviations. */
const WANTED_SIGMA_SHARE = 0.02;

const NO_FRAMES = { received: 0, lost: 0, damaged: 0, repeated: 0, reordered: 0 };

/** Says when a board has been heard for long enough. */
export class ListeningTime {
  private untilS: number;

  /** @param durationS left out, it is as long as the dead time needs */
  constructor(
    private readonly durationS?: number,
    private readonly onLonger?: (untilS: number) => void,
  ) {
    this.untilS = durationS ?? LEAST_LISTENING_S;
  }

  /** 0 or less when it is over. */
  leftS(capture: Capture, heardS: number, pulseHz?: number): number {
    if (capture.isFull) return 0;
    if (heardS >= this.untilS && this.durationS === undefined && this.needsMore(capture, heardS, pulseHz)) {
      this.untilS = Math.min(MOST_LISTENING_S, 2 * this.untilS);
      this.onLonger?.(this.untilS);
    }
    return this.untilS - heardS;
  }

  private needsMore(capture: Capture, heardS: number, pulseHz?: number): boolean {
    if (heardS >= MOST_LISTENING_S) return false;
    const { valueS = 0, sigmaS = 0 } = measure({ capture, frames: NO_FRAMES }, pulseHz).deadTime ?? {};
    return valueS > 0 && sigmaS > WANTED_SIGMA_SHARE * valueS;
  }
}
