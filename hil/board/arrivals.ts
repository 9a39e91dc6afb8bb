import type { Random } from '../../core/math/random.js';
import type { LightSpan, Source } from './light.js';

/** Draws the true arrival times of photons: a Poisson process of rate β + α·h(φ(t)). */
export class Arrivals {
  private timesS = new Float64Array(256);
  private count = 0;

  /** Ascending. The next call writes over them. */
  draw(spans: readonly LightSpan[], random: Random): Float64Array {
    this.count = 0;
    for (const { startS, endS, backgroundCps, source } of spans) {
      for (let tS = startS; (tS += random.exponential() / backgroundCps) < endS;) this.add(tS);
      if (source) this.drawPulsed(startS, endS, source, random);
    }
    return this.timesS.subarray(0, this.count).sort();
  }

  /**
   * Draws at the mean rate, then moves each photon within its own turn to a phase drawn from the profile. This is
   * exact once every turn that touches the span is whole, and unlike thinning it wastes no draws on a narrow pulse.
   */
  private drawPulsed(startS: number, endS: number, source: Source, random: Random): void {
    const { pulsedCps, profile, phaseAt } = source;
    const periodS = 1 / source.frequencyHz((startS + endS) / 2);
    for (let tS = startS - periodS; (tS += random.exponential() / pulsedCps) < endS + periodS;) {
      const phase = phaseAt(tS);
      const arrivalS = tS + (Math.floor(phase) + profile.draw(random) - phase) * periodS;
      if (arrivalS >= startS && arrivalS < endS) this.add(arrivalS);
    }
  }

  private add(tS: number): void {
    if (this.count === this.timesS.length) {
      const larger = new Float64Array(2 * this.count);
      larger.set(this.timesS);
      this.timesS = larger;
    }
    this.timesS[this.count++] = tS;
  }
}
