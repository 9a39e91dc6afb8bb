import type { DetectorSettings } from '../scenario/detector-settings.js';

export const SPECTRUM_QUANTILES = 4096;

/** The energy channel at evenly spaced quantiles of the spectrum, so that a draw is one look-up. */
export function channelTable({ spectrum, kevPerChannel }: DetectorSettings): Uint32Array {
  const { minKev, maxKev, photonIndex } = spectrum;
  const power = 1 - photonIndex;
  const kevAt = (share: number): number =>
    Math.abs(power) < 1e-6
      ? minKev * (maxKev / minKev) ** share
      : (minKev ** power + share * (maxKev ** power - minKev ** power)) ** (1 / power);
  return Uint32Array.from({ length: SPECTRUM_QUANTILES }, (_, i) =>
    Math.round(kevAt((i + 0.5) / SPECTRUM_QUANTILES) / kevPerChannel),
  );
}
