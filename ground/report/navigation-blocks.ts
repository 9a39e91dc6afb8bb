import { BODIES } from '../../core/bodies.js';
import { ricAxes } from '../../core/frames/ric.js';
import { quantile } from '../../core/math/statistics.js';
import { dot } from '../../core/math/vec3.js';
import { orbitalPeriodS, stateToKepler } from '../../core/orbit/kepler.js';
import { hoursOf, positionChart, sizeAxis, withData } from '../pages/charts.js';
import { formatDuration, formatFixed } from '../pages/format.js';
import type { Deviation, EstimateSample } from '../pages/samples.js';
import type { Axis, Block, Chart, OrbitView, Table } from '../pages/spec.js';
import type { RunHistory } from './run-history.js';

type Reader = (deviation: Deviation) => number;

const RIC_NAMES = ['Radial', 'In-track', 'Cross-track'];

/** One signed error inside its ±3σ band. The axis suits the settled filter, so a wide start may run off it. */
function componentChart(samples: EstimateSample[], time: Axis, name: string, read: Reader): Chart {
  const x = hoursOf(samples);
  const threeSigma = samples.map(({ sigma }) => 3 * read(sigma));
  const error = samples.map((sample) => (sample.error ? read(sample.error) : NaN));
  const sizes = threeSigma.map((km, i) => Math.max(km, Math.abs(error[i]) || 0));
  const reachKm = Math.min(1.1 * quantile(sizes, 1), 2 * quantile(sizes, 0.85)) || 1;
  return {
    kind: 'chart',
    title: name,
    x: time,
    y: { label: `${samples[0].error ? 'Error' : 'Uncertainty'} (km)`, min: -reachKm, max: reachKm },
    series: withData([
      { label: '±3σ', style: 'band', x, y: threeSigma, colour: 'accent' },
      { label: 'Error', style: 'line', x, y: error, colour: 'ink' },
    ]),
  };
}

/** The size of an error under its 3σ, for those that shrink by decades. */
function sizeChart(samples: EstimateSample[], time: Axis, title: string, unit: string, read: Reader): Chart {
  const x = hoursOf(samples);
  const errors = samples.map(({ error }) => (error ? Math.abs(read(error)) : NaN));
  const series = withData([
    { label: '3σ', style: 'band', x, y: samples.map(({ sigma }) => 3 * read(sigma)), colour: 'accent' },
    { label: 'Error', style: 'line', x, y: errors, colour: 'ink' },
  ]);
  const y = sizeAxis(`${samples[0].error ? 'Size of error' : 'Uncertainty'} (${unit})`, series);
  return { kind: 'chart', title, width: 'half', x: time, y, series };
}

export function accuracyBlocks({ estimates: { items: samples, stride } }: RunHistory, time: Axis): Block[] {
  const position = positionChart(samples, time);
  if (samples.length === 0) return [position];
  const thinning = stride > 1 ? ` One estimate in ${stride} is drawn.` : '';
  const caption = samples[0].error
    ? 'The error should stay inside the shading. The bound is the least RMS error that any filter could reach.'
    : 'Three times the root sum of squares of the filter’s position σ.';
  const ric = RIC_NAMES.map((name, axis) => componentChart(samples, time, name, ({ ricKm }) => ricKm[axis]));
  return [
    { ...position, caption: caption + thinning },
    ...ric.map((chart) => ({ ...chart, width: 'third' as const, heightPx: 200 })),
    sizeChart(samples, time, 'Semi-major axis', 'km', ({ smaKm }) => smaKm),
    sizeChart(samples, time, 'Velocity', 'm/s', ({ velocityMS }) => velocityMS),
  ];
}

type Track = RunHistory['track'];

function trackView(track: Track, title: string, axes: Record<string, readonly number[]>): OrbitView {
  const [[xLabel, x], [yLabel, y]] = Object.entries(axes).map(
    ([label, direction]) => [label, track.map((state) => dot(state, direction))] as const,
  );
  return {
    kind: 'orbit',
    centreRadius: BODIES.earth.radiusKm,
    title,
    width: 'third',
    x: { label: `${xLabel} (km)` },
    y: { label: `${yLabel} (km)` },
    series: [
      { label: 'Estimate', style: 'line', x, y, colour: 'accent' },
      { label: 'Start', style: 'points', x: [x[0]], y: [y[0]], colour: 'ink' },
    ],
  };
}

function elementsTable(first: readonly number[], last: readonly number[]): Table {
  const orbits = [first, last].map((state) => stateToKepler(Float64Array.from(state)));
  const row = (label: string, write: (orbit: (typeof orbits)[number]) => string): string[] => [
    label,
    ...orbits.map(write),
  ];
  return {
    kind: 'table',
    title: 'Estimated elements',
    caption: 'Osculating, in GCRF. The plots show the first day.',
    width: 'third',
    columns: ['', 'Start', 'End'],
    rows: [
      row('Semi-major axis (km)', ({ smaKm }) => formatFixed(smaKm, 2)),
      row('Eccentricity', ({ ecc }) => formatFixed(ecc, 6)),
      row('Inclination (°)', ({ incDeg }) => formatFixed(incDeg, 4)),
      row('Ascending node (°)', ({ raanDeg }) => formatFixed(raanDeg, 2)),
      row('Argument of perigee (°)', ({ aopDeg }) => formatFixed(aopDeg, 2)),
      row('True anomaly (°)', ({ taDeg }) => formatFixed(taDeg, 2)),
      row('Period', ({ smaKm }) => (smaKm > 0 ? formatDuration(orbitalPeriodS(smaKm)) : 'open')),
    ],
  };
}

export function orbitBlocks({ track, latest }: RunHistory): Block[] {
  if (!latest) return [];
  const [radial, inTrack] = ricAxes(Float64Array.from(track[0]));
  return [
    trackView(track, 'In its plane', { 'Radial at the start': radial, 'In-track at the start': inTrack }),
    trackView(track, 'From the equator', { 'GCRF y': [0, 1, 0], 'GCRF z': [0, 0, 1] }),
    elementsTable(track[0], latest.state),
  ];
}
