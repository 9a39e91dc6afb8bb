import type { Scenario } from '../scenario/scenario.js';
import { isIdeal, skySpecOf } from '../world/model-ages.js';
import type { Summary } from './summary.js';

/** Which parts of an emulated world were kinder than the real one, its listed faults apart. */
export function idealPartsOf(scenario: Scenario): NonNullable<Summary['ideal']> {
  const { oscillator, offsetS, driftPpm, whiteNoise, walkNoise } = scenario.detector;
  const isRealDetector = scenario.level === 'hardware' && scenario.source.detector !== undefined;
  return {
    sky: scenario.pulsars.every((_, index) => isIdeal(skySpecOf(scenario, index))),
    clock: !isRealDetector && !oscillator && [offsetS, driftPpm, whiteNoise, walkNoise].every((error) => error === 0),
    background: !scenario.background,
  };
}

/** One sentence for people; undefined if neither the sky nor the clock was ideal. */
export function describeIdeal({ ideal }: Pick<Summary, 'ideal'>): string | undefined {
  const steady = ideal?.background ? ' over a steady background' : '';
  const sky = `each pulsar followed its timing model exactly${steady}`;
  if (ideal?.sky && ideal.clock) {
    return `The sky and clock were ideal: ${sky}, and the clock kept perfect time. For real errors, set modelAge and detector.oscillator.`;
  }
  if (ideal?.sky) return `The sky was ideal: ${sky}. For real errors, set modelAge.`;
  return ideal?.clock ? 'The clock was ideal. For real errors, set detector.oscillator.' : undefined;
}
