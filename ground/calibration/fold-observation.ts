import type { EventChunk, EventFile } from '../../core/events/events.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { rangeOf } from '../../core/math/range.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import { leavesEarthOrbit } from '../../core/orbit/kepler.js';
import { samePulsar } from '../../core/pulsar/names.js';
import type { Span } from '../../core/time/span.js';
import { findInCatalogue } from '../timing/catalogue.js';
import { OrbitCoverage } from './orbit-coverage.js';
import type { PhaseSource } from './phase-source.js';
import { PhotonPhases } from './photon-phases.js';
import { type Selection, select } from './selection.js';

/** Photons, and what is needed to give them phases. */
export interface Observation {
  readonly events: EventFile;
  readonly source: PhaseSource;
  /** About the Earth, whatever its files' own centre. */
  readonly orbit?: Orbit;
  readonly selection: Selection;
}

export interface Fold {
  /** Those that were folded. */
  readonly events: number;
  /** Those left out because no orbit covers them, and the times that one does. */
  readonly uncovered: number;
  readonly coveredSpans: readonly Span[];
  /** The sums of the photons' weights and of their squares, if they have any. */
  readonly weights?: { readonly sum: number; readonly sumOfSquares: number };
  /** Photons, or their weights, in equal bins from phase 0, so fine that the H-test and profile fits lose nothing to them. */
  readonly fineCounts: Float64Array;
  /** The earliest and latest event of the file, selected or not, in seconds since its epoch. */
  readonly firstS: number;
  readonly lastS: number;
  readonly warnings: string[];
}

/**
 * @param phases NaN for a photon that no orbit covers
 * @param kept the phases' rows less `firstRow`, unless they are 0, 1, 2…
 */
export type PhaseListener = (phases: Float64Array, firstRow: number, kept?: Uint32Array) => void;

/** Divisible by every number of bins that people choose: 2ⁿ up to 1024, and the likes of 10, 25, 50 and 100. */
export const FINE_BINS = 25_600;
/** Far above any real weight, and small enough that sums of squares stay finite. */
const GREATEST_WEIGHT = 1e100;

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

/**
 * Tags in TDB, and any tags beyond the Earth, are no times of the geocentric frame. The model then starts from the orbit's
 * own centre, as its own kernel has it.
 */
function photonPhasesOf({ events, source, orbit }: Observation): PhotonPhases {
  if (!orbit || events.frame !== 'spacecraft') return new PhotonPhases(events, source, orbit);
  const state = orbit.knownStateAt(events.epoch.secondsSince(orbit.epoch)) ?? orbit.knownStateAt(orbit.startS);
  if (!events.isTdb && !(state && leavesEarthOrbit(state))) return new PhotonPhases(events, source, orbit);
  const { origin } = orbit.parts[0];
  if (origin === 'moon' || origin === 'sun') return new PhotonPhases(events, source, orbit.about(origin), origin);
  return new PhotonPhases(events, source, orbit, 'earth');
}

/** Streams through the events, in constant memory. */
export async function foldEvents(observation: Observation, listener?: PhaseListener): Promise<Fold> {
  const { events, source, orbit, selection } = observation;
  const photonPhases = photonPhasesOf(observation);
  const fineCounts = new Float64Array(FINE_BINS);
  const coverage = new OrbitCoverage(events, orbit);
  let [selected, firstS, lastS] = [0, Infinity, -Infinity];
  let weights: { sum: number; sumOfSquares: number } | undefined;
  for await (const chunk of events.chunks()) {
    const { timesS } = chunk;
    const kept = select(chunk, selection, events.name);
    const keptS = kept ? new Float64Array(kept.length).map((_, i) => timesS[kept[i]]) : timesS;
    const phases = coverage.phasesOf(keptS, (coveredS) => photonPhases.of(coveredS));
    if (chunk.weights)
      addWeights(fineCounts, (weights ??= { sum: 0, sumOfSquares: 0 }), phases, weightsOf(chunk, kept, events.name));
    else addToBins(fineCounts, phases);
    const range = rangeOf(timesS);
    [selected, firstS, lastS] = [selected + phases.length, Math.min(firstS, range.least), Math.max(lastS, range.most)];
    listener?.(phases, chunk.firstRow, kept);
  }
  if (selected === 0) {
    throw new InputError(events.name, 'there is no event to fold', 'check the file, its good times and any energy cut');
  }
  const leftOut = coverage.judge(selected);
  if (weights?.sumOfSquares === 0) throw new InputError(events.name, 'every weight is 0', 'name another column');
  const [first, last] = [events.epoch.plus(firstS), events.epoch.plus(lastS)];
  const ofOrbit = (events.frame === 'spacecraft' && orbit?.warningsFor(first, last)) || [];
  const warnings = [
    ...events.warnings,
    ...describeMismatches(observation),
    ...ofOrbit,
    ...leftOut,
    ...source.warningsFor(first, last),
  ];
  const { uncovered, spans: coveredSpans } = coverage;
  return { events: selected - uncovered, uncovered, coveredSpans, weights, fineCounts, firstS, lastS, warnings };
}

function binOf(phase: number, bins: number): number {
  return Math.min(bins - 1, (phase * bins) | 0);
}

function addToBins(counts: Float64Array, phases: Float64Array): void {
  for (let i = 0; i < phases.length; i++) if (phases[i] >= 0) counts[binOf(phases[i], counts.length)]++;
}

function weightsOf(
  { weights = new Float64Array(), firstRow }: EventChunk,
  kept: Uint32Array | undefined,
  place: string,
): Float64Array {
  const chosen = kept ? Float64Array.from(kept, (i) => weights[i]) : weights;
  const bad = chosen.findIndex((weight) => !(weight >= 0 && weight < GREATEST_WEIGHT));
  if (bad < 0) return chosen;
  const problem = `row ${firstRow + (kept ? kept[bad] : bad) + 1} has the weight ${chosen[bad]}`;
  throw new InputError(
    place,
    problem,
    "give each photon a weight from 0 up, such as the chance that it is the pulsar's",
  );
}

function addWeights(
  counts: Float64Array,
  sums: { sum: number; sumOfSquares: number },
  phases: Float64Array,
  weights: Float64Array,
): void {
  for (let i = 0; i < phases.length; i++) {
    if (Number.isNaN(phases[i])) continue;
    counts[binOf(phases[i], counts.length)] += weights[i];
    sums.sum += weights[i];
    sums.sumOfSquares += weights[i] ** 2;
  }
}
