// What differs between a chart, a timeline and an orbit, so that one view can show any of them.
import type { Axis, Chart, OrbitView, Plot, Series, Timeline } from '../spec.js';
import { type Surface, paintCentre, paintRule, paintSeries, paintSpans } from './marks.js';
import { cssColour } from './palette.js';
import { type Ranges, chartRanges, orbitRanges, timelineRanges } from './ranges.js';
import { type Range, readingOf } from './ticks.js';

export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly shape: string;
}

export interface Scene {
  readonly x: Axis;
  readonly y: Axis;
  readonly heightPx: number;
  readonly legend: readonly LegendEntry[];
  ranges(zoom: Range | undefined, aspect: number): Ranges;
  paint(surface: Surface): void;
  /** Lines of text about the data nearest to a point; none if nothing is near. */
  describe(surface: Surface, xPx: number, yPx: number): string[];
}

const REACH_PX = 30;

export function hasData(plot: Plot): boolean {
  if (plot.kind !== 'timeline') return plot.series.some(({ y }) => Array.from(y).some(Number.isFinite));
  return plot.rows.some(({ layers }) => layers.some(({ spans }) => spans.length > 0));
}

function describeNearest(plot: Chart | OrbitView, { toX, toY }: Surface, xPx: number, yPx: number): string[] {
  let nearest: { series: Series; i: number } | undefined;
  let leastPx = REACH_PX;
  for (const series of plot.series)
    for (let i = 0; i < series.x.length; i++) {
      const distancePx = Math.hypot(toX(series.x[i]) - xPx, toY(series.y[i]) - yPx);
      if (distancePx < leastPx) [nearest, leastPx] = [{ series, i }, distancePx];
    }
  if (!nearest) return [];
  const { series, i } = nearest;
  const reading = (axis: Axis, value: number): string => `${axis.label}: ${readingOf(axis, value)}`;
  return [series.label, reading(plot.y, series.y[i]), reading(plot.x, series.x[i]), series.notes?.[i] ?? ''];
}

function chartScene(plot: Chart | OrbitView, hidden: ReadonlySet<string>): Scene {
  const colours = new Map(plot.series.map((series, index) => [series, cssColour(series.colour ?? index)]));
  const shown = { ...plot, series: plot.series.filter(({ label }) => !hidden.has(label)) };
  const markers = plot.series.reduce((sum, { style, x }) => sum + (style === 'points' ? x.length : 0), 0);
  return {
    x: plot.x,
    y: plot.y,
    heightPx: plot.kind === 'orbit' ? 320 : (plot.heightPx ?? (plot.width ? 230 : 280)),
    legend: [...colours].map(([{ label, style }, colour]) => ({ label, colour, shape: style })),
    ranges: (zoom, aspect) => (shown.kind === 'orbit' ? orbitRanges(shown, aspect) : chartRanges(shown, zoom)),
    paint(surface) {
      if (plot.kind === 'orbit') paintCentre(surface, plot.centreRadius);
      for (const [series, colour] of colours)
        if (!hidden.has(series.label)) paintSeries(surface, series, colour, markers);
      if (plot.kind === 'chart') for (const rule of plot.rules ?? []) paintRule(surface, rule);
    },
    describe: (surface, xPx, yPx) => describeNearest(shown, surface, xPx, yPx),
  };
}

function timelineScene(plot: Timeline, hidden: ReadonlySet<string>): Scene {
  const layers = plot.rows.flatMap((row, index) => row.layers.map((layer) => ({ layer, row, index })));
  const shown = layers.filter(({ layer }) => !hidden.has(layer.label));
  return {
    x: plot.x,
    y: { label: '', ticks: plot.rows.map(({ label }, index) => ({ at: -index, label })) },
    heightPx: (plot.rules ? 72 : 60) + 30 * plot.rows.length,
    legend: layers
      .filter(({ layer }) => layer.spans.length > 0)
      .map(({ layer: { label, colour = 'muted', style } }) => ({
        label,
        colour: cssColour(colour),
        shape: style,
      })),
    ranges: (zoom) => timelineRanges(plot, zoom),
    paint(surface) {
      for (const { layer, row, index } of shown)
        paintSpans(surface, layer, index, cssColour(layer.colour ?? row.colour ?? index));
      for (const rule of plot.rules ?? []) paintRule(surface, rule);
    },
    describe({ toX, toY }, xPx, yPx) {
      const rowIndex = Math.round((yPx - toY(0)) / (toY(-1) - toY(0)));
      const lines = shown.flatMap(({ layer, index }) => {
        const span = index === rowIndex && layer.spans.find((s) => toX(s.start) - 1 <= xPx && xPx <= toX(s.end) + 1);
        return span ? [`${layer.label}: ${readingOf(plot.x, span.start)} to ${readingOf(plot.x, span.end)}`] : [];
      });
      return lines.length > 0 ? [plot.rows[rowIndex].label, ...lines] : [];
    },
  };
}

/** @param hidden the labels that the reader has switched off in the legend */
export function sceneOf(plot: Plot, hidden: ReadonlySet<string>): Scene {
  return plot.kind === 'timeline' ? timelineScene(plot, hidden) : chartScene(plot, hidden);
}
