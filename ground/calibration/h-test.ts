import { TWO_PI } from '../../core/constants.js';

export interface HTest {
  readonly h: number;
  /** The number of harmonics at which it peaks. */
  readonly harmonics: number;
  /** log₁₀ of the chance that unpulsed photons give as much: exp(−0.4·H) (de Jager and Büsching 2010). */
  readonly log10Chance: number;
}

const HARMONICS = 20;

/** Σ counts·exp(2πi·k·φ) for k from 1, as real and imaginary parts, with φ at the centres of equal bins. */
export function harmonicSums(counts: Float64Array, harmonics: number): { real: Float64Array; imaginary: Float64Array } {
  const [real, imaginary] = [new Float64Array(harmonics), new Float64Array(harmonics)];
  counts.forEach((count, bin) => {
    if (count === 0) return;
    const angle = (TWO_PI * (bin + 0.5)) / counts.length;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let k = 0, x = count, y = 0; k < harmonics; k++) {
      const turned = x * cos - y * sin;
      y = x * sin + y * cos;
      x = turned;
      real[k] += x;
      imaginary[k] += y;
    }
  });
  return { real, imaginary };
}

/**
 * H = max over m ≤ 20 of Z²ₘ − 4m + 4 (de Jager, Raubenheimer and Swanepoel 1989), from finely binned phases. With
 * weights, Z²ₘ is divided by the sum of their squares in place of the number of photons (Kerr 2011, ApJ 732, 38).
 */
export function hTest(
  fineCounts: Float64Array,
  squaredWeights: number = fineCounts.reduce((sum, count) => sum + count, 0),
): HTest {
  const { real, imaginary } = harmonicSums(fineCounts, HARMONICS);
  let [zSquared, h, harmonics] = [0, -Infinity, 0];
  for (let k = 0; k < HARMONICS; k++) {
    zSquared += (2 * (real[k] ** 2 + imaginary[k] ** 2)) / squaredWeights;
    if (zSquared - 4 * k > h) [h, harmonics] = [zSquared - 4 * k, k + 1];
  }
  return { h, harmonics, log10Chance: -0.4 * h * Math.LOG10E };
}
