import { Random } from '../../core/math/random.js';
import { OSCILLATORS, type OscillatorModel } from '../../core/time/oscillators.js';
import type { DetectorSettings } from '../scenario/detector-settings.js';

const KEPT_STEPS = 4096;

const PERFECT: OscillatorModel = { offsetSigmaS: 0, rateSigma: 0, ageingSigmaPerS: 0, white: 0, walk: 0 };

/**
 * The error of the board's clock: offset, drift, ageing, and the two-state noise model, stepped every `stepS`. The
 * named oscillator's errors are drawn, and the settings' own are added to them.
 * It depends only on the seed and the time, so a restarted board has the same clock.
 */
export class Oscillator {
  /** The error at the epoch. */
  readonly offsetS: number;
  private readonly rate: number;
  private readonly ageingPerS: number;
  private readonly white: number;
  private readonly walk: number;
  private readonly noiseS = new Float64Array(KEPT_STEPS);
  private readonly noisy: boolean;
  private random: Random;
  private newestStep = 0;
  private frequencyError = 0;

  constructor(
    settings: DetectorSettings,
    private readonly seed: number,
    private readonly stepS: number = 1,
  ) {
    const model = settings.oscillator ? OSCILLATORS[settings.oscillator] : PERFECT;
    const draws = new Random(seed, 'oscillator class');
    this.offsetS = settings.offsetS + model.offsetSigmaS * draws.normal();
    this.rate = settings.driftPpm * 1e-6 + model.rateSigma * draws.normal();
    this.ageingPerS = model.ageingSigmaPerS * draws.normal();
    this.white = Math.hypot(settings.whiteNoise, model.white) * Math.sqrt(stepS);
    this.walk = Math.hypot(settings.walkNoise, model.walk) * Math.sqrt(stepS);
    this.noisy = this.white > 0 || this.walk > 0;
    this.random = new Random(seed, 'oscillator');
  }

  /** Whether its error is `offsetS` at all times. */
  get isSteady(): boolean {
    return !this.noisy && this.rate === 0 && this.ageingPerS === 0;
  }

  /** The clock's reading minus true time. */
  errorS(tS: number): number {
    const steadyS = this.offsetS + (this.rate + (this.ageingPerS * tS) / 2) * tS;
    if (!this.noisy || tS <= 0) return steadyS;
    const steps = tS / this.stepS;
    const step = Math.floor(steps);
    const earlierS = this.noiseAt(step);
    return steadyS + earlierS + (this.noiseAt(step + 1) - earlierS) * (steps - step);
  }

  private noiseAt(step: number): number {
    if (step <= this.newestStep - KEPT_STEPS) this.rewind();
    while (this.newestStep < step) this.step();
    return this.noiseS[step % KEPT_STEPS];
  }

  /** The Allan variance is white²/τ + walk²·τ, for which the frequency diffuses by 3·walk² a second. */
  private step(): void {
    const previousS = this.noiseS[this.newestStep++ % KEPT_STEPS];
    this.frequencyError += Math.sqrt(3) * this.walk * this.random.normal();
    this.noiseS[this.newestStep % KEPT_STEPS] =
      previousS + this.frequencyError * this.stepS + this.white * this.random.normal();
  }

  private rewind(): void {
    this.random = new Random(this.seed, 'oscillator');
    this.newestStep = this.frequencyError = this.noiseS[0] = 0;
  }
}
