import { Random } from '../../core/math/random.js';
import { cramerRaoBound } from '../../core/pulsar/cramer-rao.js';
import { fractionOf } from '../../core/pulsar/phase.js';
import { wrappedSigma } from '../../core/pulsar/wrapped-normal.js';
import type { PhaseSample } from '../../proto/messages.js';
import { quickFisherPerS } from '../world/fisher-table.js';
import { Arrivals } from './arrivals.js';
import type { BoardReply } from './board.js';
import type { Detector } from './detector.js';
import type { LightSpan } from './light.js';

/** Turns one tick's light into the board's messages, of which the last is a batch. Each level has its own. */
export type Readout = (startS: number, endS: number, spans: readonly LightSpan[]) => BoardReply;

const NO_ARRIVALS = new Float64Array(0);

/** Each tick has its own random stream, so that no draw depends on what earlier ticks drew. */
export function photonReadout(detector: Detector, seed: number): Readout {
  const arrivals = new Arrivals();
  return (startS, endS, spans) =>
    detector.detect(startS, endS, arrivals.draw(spans, new Random(seed, `light ${startS}`)));
}

/** What a perfect estimator would make of the span's photons: the truth, with the errors of the Cramér-Rao bound. */
function sampleOf(span: LightSpan, detector: Detector, random: Random): PhaseSample[] {
  const { startS, endS, backgroundCps, source } = span;
  if (!source) return [];
  const middleS = (startS + endS) / 2;
  const bound = cramerRaoBound(quickFisherPerS(source.profile, source.pulsedCps, backgroundCps), [span], middleS);
  const phaseSigmaCycles = wrappedSigma(Math.sqrt(bound.phaseVariance));
  const frequencySigmaHz = Math.sqrt(bound.frequencyVariance);
  if (!Number.isFinite(frequencySigmaHz)) return [];
  return [
    {
      startTick: detector.tickAt(startS),
      endTick: detector.tickAt(endS),
      phaseCycles: fractionOf(source.phaseAt(middleS) - (source.lateCycles ?? 0) + phaseSigmaCycles * random.normal()),
      phaseSigmaCycles,
      frequencyHz: source.frequencyHz(middleS) + frequencySigmaHz * random.normal(),
      frequencySigmaHz,
    },
  ];
}

export function measurementReadout(detector: Detector, seed: number): Readout {
  return (startS, endS, spans) => {
    const random = new Random(seed, `light ${startS}`);
    const samples = spans.flatMap((span) => sampleOf(span, detector, random));
    const messages = detector.detect(startS, endS, NO_ARRIVALS);
    const last = messages.at(-1);
    return last?.type === 'photonBatch' ? messages.with(-1, { ...last, samples }) : messages;
  };
}
