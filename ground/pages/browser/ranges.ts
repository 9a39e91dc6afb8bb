// How much of each axis a plot shows.
import type { Axis, Chart, OrbitView, Series, Timeline } from '../spec.js';
import type { Range } from './ticks.js';

export interface Ranges {
  readonly x: Range;
  readonly y: Range;
}

/** Anything smaller is rounding error, and is taken as zero. */
const TINY = 1e-30;

/** JSON has turned each NaN into null, which this also refuses. */
export function isPlottable(value: number | undefined, axis: Axis): value is number {
  return Number.isFinite(value) && !(axis.log && (value as number) <= TINY);
}

export function halfBinWidth({ x, style }: Series): number {
  if (style !== 'bars' && style !== 'steps') return 0;
  return x.length > 1 ? (x[1] - x[0]) / 2 : 0.5;
}

/** Covers the values with a margin, given as a share of their spread. Values that stop at zero get none below it. */
function fit(values: readonly (number | undefined)[], axis: Axis, margin: number): Range {
  const [forth, back] = axis.log ? [Math.log10, (power: number) => 10 ** power] : [Number, Number];
  const usable = values.filter((value) => isPlottable(value, axis)).map(forth);
  if (usable.length === 0) usable.push(0, 1);
  const low = axis.min === undefined ? usable.reduce((a, b) => Math.min(a, b)) : forth(axis.min);
  const high = axis.max === undefined ? usable.reduce((a, b) => Math.max(a, b), low) : forth(axis.max);
  const isFlat = high - low < Math.max(1e-9 * Math.abs(high), axis.log ? 1e-9 : TINY);
  const pad = !isFlat ? margin * (high - low) : axis.log || Math.abs(high) < TINY ? 1 : Math.abs(high) / 10;
  const min = axis.min ?? back(low === 0 && !axis.log ? 0 : low - pad);
  return [min, axis.max !== undefined && axis.max > min ? axis.max : back(Math.max(low, high) + pad)];
}

function xValues(series: Series): number[] {
  const half = halfBinWidth(series);
  const all = Array.from(series.x);
  return half ? all.flatMap((x) => [x - half, x + half]) : all;
}

function yValues(series: Series, [min, max]: Range): (number | undefined)[] {
  const { x, y, low, high, style } = series;
  const values: (number | undefined)[] = style === 'bars' ? [0] : [];
  for (let i = 0; i < x.length; i++)
    if (x[i] >= min && x[i] <= max) values.push(y[i], high?.[i], style === 'band' && !low ? -y[i] : low?.[i]);
  return values;
}

/** A zoomed chart fits its y axis to what is left in view. */
export function chartRanges(chart: Chart, zoom?: Range): Ranges {
  const hasMarkers = chart.series.some(({ style }) => style === 'points' || style === 'crosses');
  const fitted = fit(chart.series.flatMap(xValues), chart.x, hasMarkers ? 0.03 : 0);
  const x: Range = zoom ?? (hasMarkers && fitted[0] === 0 ? [chart.x.min ?? -0.03 * fitted[1], fitted[1]] : fitted);
  const levels = (chart.rules ?? []).map((rule) => ('y' in rule ? rule.y : undefined));
  const yAxis = zoom ? { ...chart.y, min: chart.y.min === 0 ? 0 : undefined, max: undefined } : chart.y;
  return { x, y: fit([...chart.series.flatMap((series) => yValues(series, x)), ...levels], yAxis, 0.07) };
}

/** Row n is centred on y = −n, so that the first is at the top. Rules get room above it for their labels. */
export function timelineRanges({ rows, x, rules }: Timeline, zoom?: Range): Ranges {
  const ends = rows.flatMap((row) => row.layers).flatMap(({ spans }) => spans.flatMap((s) => [s.start, s.end]));
  return { x: zoom ?? fit(ends, x, 0), y: [0.5 - Math.max(1, rows.length), rules ? 1 : 0.5] };
}

/** @param aspect the plotting area's width over its height */
export function orbitRanges(orbit: OrbitView, aspect: number): Ranges {
  const centre = [-orbit.centreRadius, orbit.centreRadius];
  const x = fit([...centre, ...orbit.series.flatMap(xValues)], orbit.x, 0.06);
  const y = fit([...centre, ...orbit.series.flatMap((series) => yValues(series, x))], orbit.y, 0.06);
  const heightKm = Math.max(y[1] - y[0], (x[1] - x[0]) / aspect);
  const widen = ([min, max]: Range, sizeKm: number): Range => [(min + max - sizeKm) / 2, (min + max + sizeKm) / 2];
  return { x: widen(x, heightKm * aspect), y: widen(y, heightKm) };
}
