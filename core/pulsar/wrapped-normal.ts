import { TWO_PI } from '../constants.js';
import { logLinear } from '../math/log-linear.js';

/** Narrower than this, in cycles, an error never wraps; wider than the next, only the first harmonic is left. */
const NARROW = 0.1;
const WIDE = 0.35;
const STEPS = 50;
const SAMPLES = 128;
const HARMONICS = 12;

/** The Cramér-Rao σ of a phase whose error is normal with this σ, and is then wrapped. */
function boundOf(sigma: number): number {
  let information = 0;
  for (let j = 0; j < SAMPLES; j++) {
    let [density, slope] = [1, 0];
    for (let k = 1; k <= HARMONICS; k++) {
      const amplitude = 2 * Math.exp(-2 * (Math.PI * k * sigma) ** 2);
      density += amplitude * Math.cos((TWO_PI * k * j) / SAMPLES);
      slope += amplitude * TWO_PI * k * Math.sin((TWO_PI * k * j) / SAMPLES);
    }
    information += slope ** 2 / density / SAMPLES;
  }
  return 1 / Math.sqrt(information);
}

let between: ((bound: number) => number) | undefined;

/**
 * The σ of a normal error that, once wrapped into one cycle, still holds the information 1/bound². An error as wide as
 * the bound itself would hold far less: a thousandth of it at half a cycle.
 */
export function wrappedSigma(bound: number): number {
  if (bound <= NARROW) return bound;
  const firstHarmonic = Math.sqrt(Math.log(2 * (TWO_PI * bound) ** 2)) / TWO_PI;
  if (firstHarmonic >= WIDE) return firstHarmonic;
  between ??= logLinear(
    Array.from({ length: STEPS + 1 }, (_, k) => NARROW + (k * (WIDE - NARROW)) / STEPS).map((sigma) => [
      boundOf(sigma),
      sigma,
    ]),
  );
  return between(bound);
}
