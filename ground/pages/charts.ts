// The charts that a run's report and the live console both show.
import { clamp } from '../../core/math/statistics.js';
import type { Instant } from '../../core/time/instant.js';
import { formatUtc } from '../../core/time/utc.js';
import { type FoldedProfile, type SearchStage, fateOf } from '../../proto/messages.js';
import { HOUR_S, formatDuration, formatNumber } from './format.js';
import type { EstimateSample, ResidualSample } from './samples.js';
import type { Axis, Cell, Chart, Series, Span } from './spec.js';

/** Fewer counts than this in a bin, and noise hides the pulse. */
const MIN_BIN_COUNTS = 100;
const MIN_BINS = 32;

export function hoursOf(samples: readonly { readonly tS: number }[]): number[] {
  return samples.map(({ tS }) => tS / HOUR_S);
}

/** For hours since the epoch, shown as clock times. */
export function clockAxis(epoch: Instant): Axis {
  return { label: 'Time (UTC)', utcOriginMs: Date.parse(`${formatUtc(epoch)}Z`) };
}

export function spansInHours(spansS: readonly Span[]): Span[] {
  return spansS.map(({ start, end }) => ({ start: start / HOUR_S, end: end / HOUR_S }));
}

/** A series that has no value at all is left out, and so stays out of the legend. */
export function withData(series: readonly Series[]): Series[] {
  return series.filter(({ y }) => Array.from(y).some(Number.isFinite));
}

export function pulsarCell(pulsar: string): Cell {
  return pulsar && { value: pulsar, colour: { pulsar } };
}

/** The widest panels that leave no row nearly empty. */
export function widthAmong(count: number): Chart['width'] {
  return count <= 2 ? 'half' : count % 3 === 0 || count === 5 ? 'third' : 'quarter';
}

/** For a 3σ band and then an error's size. An error that passes through zero must not stretch it over many decades. */
export function sizeAxis(label: string, series: readonly Series[]): Axis {
  const least = series.map(({ y }) => Array.from(y).reduce((a, b) => (b < a ? b : a), Infinity));
  const floor = least[0] / 30;
  return { label, log: true, min: floor > 0 && Math.min(...least) < floor ? floor : undefined };
}

export function positionChart(samples: readonly EstimateSample[], time: Axis): Chart {
  const x = hoursOf(samples);
  const each = (read: (sample: EstimateSample) => number | undefined): number[] => samples.map((s) => read(s) ?? NaN);
  const hasTruth = samples.some(({ error }) => error);
  const threeSigma = each(({ sigma }) => 3 * sigma.positionKm);
  // Each band runs one sample into the other, which leaves no gap between them.
  const whileTrusted = (trusted: boolean): number[] =>
    threeSigma.map((km, i) => (samples[i].trusted === trusted || samples[i - 1]?.trusted === trusted ? km : NaN));
  const series = withData([
    { label: 'Filter’s 3σ', style: 'band', x, y: whileTrusted(true), colour: 'accent' },
    { label: 'Not trusted', style: 'band', x, y: whileTrusted(false), colour: 'bad' },
    { label: 'Cramér-Rao bound', style: 'dashed', x, y: each(({ boundKm }) => boundKm), colour: 'accent' },
    { label: 'Error', style: 'line', x, y: each(({ error }) => error?.positionKm), colour: 'ink' },
  ]);
  const title = hasTruth ? 'Position error against 3σ' : 'Position uncertainty';
  const empty = 'There is no estimate to show.';
  return { kind: 'chart', title, empty, x: time, y: sizeAxis('Position (km)', series), series };
}

/** None unless there has been a search. */
export function searchCharts(samples: readonly EstimateSample[], time: Axis): Chart[] {
  if (!samples.some(({ search }) => search)) return [];
  const x = hoursOf(samples);
  // Each stage runs one sample into the next, which leaves no gap between them.
  const during = (stage: SearchStage): number[] =>
    samples.map(({ search }, i) =>
      search && [search, samples[i - 1]?.search].some((each) => each?.stage === stage) ? search.candidates : NaN,
    );
  const series = withData([
    { label: 'Searching', style: 'line', x, y: during('searching'), colour: 'accent' },
    { label: 'Ambiguous', style: 'line', x, y: during('ambiguous'), colour: 'bad' },
    { label: 'Confirming', style: 'line', x, y: during('confirming'), colour: 'good' },
  ]);
  const caption = 'Each new pulsar first multiplies the orbits that can be told apart, and then prunes them to one.';
  const y = { label: 'Orbits still possible', log: true, min: 0.5 };
  return [{ kind: 'chart', title: 'The search', caption, heightPx: 200, x: time, y, series }];
}

/** Accepted residuals in each pulsar's colour, and rejected ones as crosses. */
export function residualSeries(residuals: readonly ResidualSample[], read: (r: ResidualSample) => number): Series[] {
  const accepted = residuals.filter((residual) => residual.accepted);
  const rejected = residuals.filter((residual) => fateOf(residual) === 'rejected');
  const points = [...new Set(accepted.map(({ pulsar }) => pulsar))].sort().map((pulsar): Series => {
    const own = accepted.filter((residual) => residual.pulsar === pulsar);
    return { label: pulsar, style: 'points', x: hoursOf(own), y: own.map(read), colour: { pulsar } };
  });
  const notes = rejected.map(({ pulsar, rejection }) => `${pulsar}: ${rejection}`);
  // A window that held no pulse has no residual, and is marked at zero.
  const crosses = { x: hoursOf(rejected), y: rejected.map((residual) => read(residual) || 0), notes };
  return withData([...points, { label: 'Rejected', style: 'crosses', colour: 'bad', ...crosses }]);
}

/** Wild residuals are drawn at the edge, where they cannot squash the rest. */
const EDGE_SIGMAS = 6;

export function residualChart(residuals: readonly ResidualSample[], time: Axis): Chart {
  const sigmas = ({ residualUs, sigmaUs }: ResidualSample): number =>
    clamp(residualUs / sigmaUs, -EDGE_SIGMAS, EDGE_SIGMAS);
  return {
    kind: 'chart',
    title: 'Phase residuals',
    caption: `Measured minus predicted phase, over its expected spread. Outliers stop at ±${EDGE_SIGMAS}σ.`,
    empty: 'There is no measurement to show.',
    x: time,
    y: { label: 'Residual (σ)' },
    series: residualSeries(residuals, sigmas),
    rules: [
      { y: 3, label: '+3σ' },
      { y: -3, label: '−3σ' },
    ],
  };
}

function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** Merges neighbouring bins while they hold few counts. */
function coarsened(profile: FoldedProfile): FoldedProfile {
  const { counts, expected } = profile;
  if (counts.length % 2 > 0 || counts.length < 2 * MIN_BINS || sumOf(counts) >= MIN_BIN_COUNTS * counts.length)
    return profile;
  const merged = (bins: readonly number[]): number[] =>
    Array.from({ length: bins.length / 2 }, (_, index) => bins[2 * index] + bins[2 * index + 1]);
  return coarsened({ ...profile, counts: merged(counts), expected: merged(expected) });
}

/** Photons folded into equal bins from phase 0, with what a model expects in each, if there is one. */
export function profileChart(profile: Pick<FoldedProfile, 'pulsar' | 'counts'> & Partial<FoldedProfile>): Chart {
  const { pulsar, counts, expected = [], exposureS } = profile;
  const photons = sumOf(counts);
  // The cycle shown starts a quarter before the peak, which would otherwise be split between the two edges.
  const shape = expected.length > 0 ? expected : counts;
  const peakPhase = shape.indexOf(Math.max(...shape)) / shape.length;
  const startPhase = ((Math.round(4 * peakPhase) % 4) - 1) / 4;
  const firstBin = Math.round(startPhase * counts.length);
  const rotated = (bins: readonly number[]): number[] => [...bins.slice(firstBin), ...bins.slice(0, firstBin)];
  const x = counts.map((_, bin) => (firstBin + bin + 0.5) / counts.length);
  return {
    kind: 'chart',
    title: pulsar,
    caption: `${formatNumber(Math.round(photons))} photons${exposureS ? ` in ${formatDuration(exposureS)}` : ''}`,
    x: { label: 'Pulse phase (cycles)' },
    y: { label: 'Photons in bin' },
    series: withData([
      { label: 'Model', style: 'line', x, y: rotated(expected), colour: 'muted' },
      { label: 'Folded', style: 'steps', x, y: rotated(counts), colour: { pulsar } },
    ]),
  };
}

/** Side by side, leaving out those with no photons. */
export function profileCharts(profiles: readonly FoldedProfile[]): Chart[] {
  const folded = profiles.filter(({ counts }) => counts.some(Boolean)).map(coarsened);
  return folded.map((profile) => ({ ...profileChart(profile), width: widthAmong(folded.length), heightPx: 200 }));
}
