import type { EventFile } from '../../core/events/events.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { rangeOf } from '../../core/math/range.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import { samePulsar } from '../../core/pulsar/names.js';
import { findInCatalogue } from '../timing/catalogue.js';
import type { PhaseSource } from './phase-source.js';
import { PhotonPhases } from './photon-phases.js';
import { type Selection, select } from './selection.js';

/** Photons, and what is needed to give them phases. */
export interface Observation {
  readonly events: EventFile;
  readonly source: PhaseSource;
  readonly orbit?: Orbit;
  readonly selection: Selection;
}

export interface Fold {
  readonly events: number;
  /** Photons in equal bins from phase 0, so fine that the H-test and profile fits lose nothing to them. */
  readonly fineCounts: Float64Array;
  /** The earliest and latest event of the file, selected or not, in seconds since its epoch. */
  readonly firstS: number;
  readonly lastS: number;
  readonly warnings: string[];
}

/** @param kept the phases' rows less `firstRow`, unless they are 0, 1, 2… */
export type PhaseListener = (phases: Float64Array, firstRow: number, kept?: Uint32Array) => void;

/** Divisible by every number of bins that people choose: 2ⁿ up to 1024, and the likes of 10, 25, 50 and 100. */
export const FINE_BINS = 25_600;

/** Fewer bins. Where they do not divide the fine ones evenly, a fine bin is shared in proportion. */
export function rebin(fineCounts: Float64Array, bins: number): Float64Array {
  const counts = new Float64Array(bins);
  fineCounts.forEach((count, i) => {
    const bin = Math.floor((i * bins) / fineCounts.length);
    const share = Math.min(1, ((bin + 1) * fineCounts.length) / bins - i);
    counts[bin] += share * count;
    if (share < 1) counts[bin + 1] += (1 - share) * count;
  });
  return counts;
}

function describeMismatches({ events, source, orbit, selection }: Observation): string[] {
  const { name, object = '', frame, goodTimes } = events;
  const isOtherPulsar = findInCatalogue(object) && !samePulsar(object, source.pulsar);
  const mixesTargets = !selection.spans && goodTimes.some((span) => span.object !== goodTimes[0].object);
  return [
    isOtherPulsar && `${name}: its target is ${quote(object)}, but the model is for ${quote(source.pulsar)}`,
    mixesTargets && `${name}: it holds several targets; --good-times keeps the time on this one`,
    orbit && frame !== 'spacecraft' && `${name}: its times are already those at the ${frame}, so the orbit is not used`,
  ].filter((warning) => typeof warning === 'string');
}

/** Streams through the events, in constant memory. */
export async function foldEvents(observation: Observation, listener?: PhaseListener): Promise<Fold> {
  const { events, source, orbit, selection } = observation;
  const photonPhases = new PhotonPhases(events, source, orbit);
  const fineCounts = new Float64Array(FINE_BINS);
  let [count, firstS, lastS] = [0, Infinity, -Infinity];
  for await (const chunk of events.chunks()) {
    const { timesS } = chunk;
    const kept = select(chunk, selection, events.name);
    const phases = photonPhases.of(kept ? new Float64Array(kept.length).map((_, i) => timesS[kept[i]]) : timesS);
    addToBins(fineCounts, phases);
    const range = rangeOf(timesS);
    [count, firstS, lastS] = [count + phases.length, Math.min(firstS, range.least), Math.max(lastS, range.most)];
    listener?.(phases, chunk.firstRow, kept);
  }
  if (count === 0) {
    throw new InputError(events.name, 'there is no event to fold', 'check the file, its good times and any energy cut');
  }
  const dated = source.warningsFor(events.epoch.plus(firstS), events.epoch.plus(lastS));
  const warnings = [...events.warnings, ...describeMismatches(observation), ...dated];
  return { events: count, fineCounts, firstS, lastS, warnings };
}

function addToBins(counts: Float64Array, phases: Float64Array): void {
  for (let i = 0; i < phases.length; i++) counts[Math.min(counts.length - 1, (phases[i] * counts.length) | 0)]++;
}
