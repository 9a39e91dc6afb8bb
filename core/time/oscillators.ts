import { DAY_S } from '../constants.js';

/** A class of clock. Its error is offset + rate·t + ageing·t²/2 + noise, and the first three have these 1σ. */
export interface OscillatorModel {
  readonly offsetSigmaS: number;
  readonly rateSigma: number;
  readonly ageingSigmaPerS: number;
  /** Allan deviations at 1 s. Each second, the time error diffuses by white² and the rate by 3·walk². */
  readonly white: number;
  readonly walk: number;
}

function preset(rateSigma: number, ageingPerDay: number, white: number, walk: number): OscillatorModel {
  return { offsetSigmaS: 1e-6, rateSigma, ageingSigmaPerS: ageingPerDay / DAY_S, white, walk };
}

/** `dsac` is after Burt et al. (2021, Nature 595, 43). The others are stand-ins of the right order for their class. */
export const OSCILLATORS = {
  dsac: preset(1e-14, 3e-16, 7e-13, 0),
  rubidium: preset(1e-12, 1e-13, 3e-12, 1.4e-17),
  uso: preset(1e-10, 1e-10, 4e-13, 1.3e-14),
  csac: preset(5e-11, 3e-11, 3e-10, 3.4e-14),
} as const;

export type OscillatorName = keyof typeof OSCILLATORS;
export const OSCILLATOR_NAMES = Object.keys(OSCILLATORS) as OscillatorName[];
