import { Random } from '../../core/math/random.js';
import type { DetectorSettings } from '../scenario/detector-settings.js';

const KEPT_SECONDS = 4096;

/**
 * The error of the board's clock: offset, drift, and the two-state noise model, stepped once a second.
 * It depends only on the seed and the time, so a restarted board has the same clock.
 */
export class Oscillator {
  private readonly noiseS = new Float64Array(KEPT_SECONDS);
  private readonly noisy: boolean;
  private random: Random;
  private newestSecond = 0;
  private frequencyError = 0;

  constructor(
    private readonly settings: DetectorSettings,
    private readonly seed: number,
  ) {
    this.noisy = settings.whiteNoise > 0 || settings.walkNoise > 0;
    this.random = new Random(seed, 'oscillator');
  }

  /** The clock's reading minus true time. */
  errorS(tS: number): number {
    const steadyS = this.settings.offsetS + this.settings.driftPpm * 1e-6 * tS;
    if (!this.noisy || tS <= 0) return steadyS;
    const second = Math.floor(tS);
    const earlierS = this.noiseAt(second);
    return steadyS + earlierS + (this.noiseAt(second + 1) - earlierS) * (tS - second);
  }

  private noiseAt(second: number): number {
    if (second <= this.newestSecond - KEPT_SECONDS) this.rewind();
    while (this.newestSecond < second) this.step();
    return this.noiseS[second % KEPT_SECONDS];
  }

  /** The Allan variance is white²/τ + walk²·τ, for which the frequency diffuses by 3·walk² a second. */
  private step(): void {
    const { whiteNoise, walkNoise } = this.settings;
    const previousS = this.noiseS[this.newestSecond++ % KEPT_SECONDS];
    this.frequencyError += Math.sqrt(3) * walkNoise * this.random.normal();
    this.noiseS[this.newestSecond % KEPT_SECONDS] = previousS + this.frequencyError + whiteNoise * this.random.normal();
  }

  private rewind(): void {
    this.random = new Random(this.seed, 'oscillator');
    this.newestSecond = this.frequencyError = this.noiseS[0] = 0;
  }
}
