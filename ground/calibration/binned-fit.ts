import { TWO_PI } from '../../core/constants.js';
import type { ProfileShape } from '../../core/pulsar/profile.js';
import { harmonicSums } from './h-test.js';

const MAX_HARMONICS = 100;
const BINS_PER_HARMONIC = 8;
const MIN_BINS = 64;

/**
 * The folded counts as a table, less the harmonics that hold only noise: raw counts would promise the flight software
 * timing information that is not there. The cut-off is Hart's (1985), which gives the least expected squared error.
 */
export function fitBins(counts: Float64Array): ProfileShape {
  const photons = counts.reduce((sum, count) => sum + count, 0);
  const { real, imaginary } = harmonicSums(counts, MAX_HARMONICS);
  let [gain, bestGain, kept] = [0, -Infinity, 1];
  for (let k = 0; k < MAX_HARMONICS; k++) {
    gain += (real[k] ** 2 + imaginary[k] ** 2) / photons - 2;
    if (gain > bestGain) [bestGain, kept] = [gain, k + 1];
  }
  const length = Math.max(MIN_BINS, 2 ** Math.ceil(Math.log2(BINS_PER_HARMONIC * kept)));
  const bins = Array.from({ length }, (_, i) => {
    let sum = photons;
    for (let k = 0; k < kept; k++) {
      const angle = (TWO_PI * (k + 1) * (i + 0.5)) / length;
      sum += 2 * (real[k] * Math.cos(angle) + imaginary[k] * Math.sin(angle));
    }
    return sum / photons;
  });
  return { components: [], bins };
}
