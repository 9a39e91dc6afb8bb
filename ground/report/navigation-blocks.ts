import { quantile } from '../../core/math/statistics.js';
import { hoursOf, positionChart, searchCharts, sizeAxis, withData } from '../pages/charts.js';
import type { Deviation, EstimateSample } from '../pages/samples.js';
import type { Axis, Block, Chart } from '../pages/spec.js';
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
    ...searchCharts(samples, time),
    ...ric.map((chart) => ({ ...chart, width: 'third' as const, heightPx: 200 })),
    sizeChart(samples, time, 'Semi-major axis', 'km', ({ smaKm }) => smaKm),
    sizeChart(samples, time, 'Velocity', 'm/s', ({ velocityMS }) => velocityMS),
  ];
}
