import { Random } from '../../core/math/random.js';
import type { ChangingBackgroundSettings } from '../scenario/sky-settings.js';

const STEP_S = 60;

/** A count rate that changes each minute. Its logarithm is a Gauss-Markov process, fixed by the seed. */
export class ChangingBackground {
  private random!: Random;
  private minute = 0;
  /** In units of sigma. */
  private level = 0;

  constructor(
    private readonly settings: ChangingBackgroundSettings,
    private readonly seed: number,
  ) {
    this.rewind();
  }

  /** On 1800 cm², outside the belts. */
  cpsAt(tS: number): number {
    const { medianCps, sigma, changesIn } = this.settings;
    const minute = Math.floor(tS / STEP_S);
    if (minute < this.minute) this.rewind();
    const kept = Math.exp(-STEP_S / changesIn);
    for (; this.minute < minute; this.minute++) {
      this.level = kept * this.level + Math.sqrt(1 - kept * kept) * this.random.normal();
    }
    return medianCps * Math.exp(sigma * this.level);
  }

  private rewind(): void {
    this.random = new Random(this.seed, 'background');
    [this.minute, this.level] = [0, this.random.normal()];
  }
}
