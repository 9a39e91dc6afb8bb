// Paints data on a plot's canvas. uPlot draws the axes, but its own series must all share one list of x values.
import { TWO_PI } from '../../../core/constants.js';
import type { Rule, Series, SpanLayer } from '../spec.js';
import { cssColour, themeColour } from './palette.js';
import { halfBinWidth } from './ranges.js';

/** A plotting area, in CSS pixels from its top left corner. */
export interface Surface {
  readonly pen: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  /** NaN for a value that has no place on the axis. */
  toX(value: number): number;
  toY(value: number): number;
}

type Point = readonly [x: number, y: number];

/** The indices of a series' points, split where one is missing. */
function unbrokenRuns({ toX, toY }: Surface, { x, y }: Series): number[][] {
  const runs: number[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    if (Number.isFinite(toX(x[i]) + toY(y[i]))) runs[runs.length - 1].push(i);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

function trace(pen: CanvasRenderingContext2D, points: readonly Point[]): void {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

function strokeLine(pen: CanvasRenderingContext2D, ...points: Point[]): void {
  trace(pen, points);
  pen.stroke();
}

function paintLine({ pen, toX, toY }: Surface, series: Series, run: number[]): void {
  const half = halfBinWidth(series);
  const offsets = half ? [-half, half] : [0];
  if (series.style === 'dashed') pen.setLineDash([5, 4]);
  trace(
    pen,
    run.flatMap((i) => offsets.map((offset): Point => [toX(series.x[i] + offset), toY(series.y[i])])),
  );
  pen.stroke();
}

/** On a log axis, what reaches zero runs off the foot of the plot. */
function footOf({ toY, height }: Surface, value: number): number {
  return Number.isFinite(toY(value)) ? toY(value) : height + 2;
}

function paintBand(surface: Surface, { x, y, low }: Series, run: number[]): void {
  const { pen, toX, toY } = surface;
  const top = run.map((i): Point => [toX(x[i]), toY(y[i])]);
  const foot = run.map((i): Point => [toX(x[i]), footOf(surface, low ? low[i] : -y[i])]);
  trace(pen, [...top, ...foot.toReversed()]);
  pen.globalAlpha = 0.15;
  pen.fill();
  pen.globalAlpha = 0.45;
  pen.lineWidth = 1;
  pen.stroke();
}

function paintBars(surface: Surface, series: Series, run: number[]): void {
  const { pen, toX, toY } = surface;
  const half = halfBinWidth(series);
  pen.globalAlpha = 0.65;
  for (const i of run) {
    const [left, right, top] = [toX(series.x[i] - half), toX(series.x[i] + half), toY(series.y[i])];
    const gap = right - left > 5 ? 0.5 : 0;
    pen.fillRect(left + gap, top, right - left - 2 * gap, footOf(surface, 0) - top);
  }
}

function paintMarkers(surface: Surface, { x, y, low, high, style }: Series, run: number[], radius: number): void {
  const { pen, toX, toY } = surface;
  for (const i of run) {
    const [atX, atY] = [toX(x[i]), toY(y[i])];
    pen.globalAlpha = 0.4;
    if (low && high) strokeLine(pen, [atX, footOf(surface, low[i])], [atX, toY(high[i])]);
    pen.globalAlpha = 0.85;
    if (style === 'crosses') {
      strokeLine(pen, [atX - 3.5, atY - 3.5], [atX + 3.5, atY + 3.5]);
      strokeLine(pen, [atX - 3.5, atY + 3.5], [atX + 3.5, atY - 3.5]);
    } else {
      pen.beginPath();
      pen.arc(atX, atY, radius, 0, TWO_PI);
      pen.fill();
    }
  }
}

const PAINTERS = {
  line: paintLine,
  dashed: paintLine,
  steps: paintLine,
  band: paintBand,
  bars: paintBars,
  points: paintMarkers,
  crosses: paintMarkers,
};

/** @param overhangPx how far outside the plotting area the paint may go */
function withColour({ pen, width, height }: Surface, colour: string, paint: () => void, overhangPx: number = 1): void {
  pen.save();
  pen.beginPath();
  pen.rect(-overhangPx, -overhangPx, width + 2 * overhangPx, height + 2 * overhangPx);
  pen.clip();
  pen.strokeStyle = pen.fillStyle = colour;
  pen.lineWidth = 1.5;
  pen.lineJoin = 'round';
  paint();
  pen.restore();
}

/** @param markers how many the whole plot has: the more, the smaller */
export function paintSeries(surface: Surface, series: Series, colour: string, markers: number): void {
  const radius = markers > 1500 ? 1.6 : markers > 100 ? 2.2 : 3.2;
  const paint = PAINTERS[series.style];
  for (const run of unbrokenRuns(surface, series))
    withColour(surface, colour, () => paint(surface, series, run, radius), paint === paintMarkers ? 4 : 1);
}

export function paintSpans(surface: Surface, layer: SpanLayer, row: number, colour: string): void {
  const { pen, toX, toY } = surface;
  const reach = layer.style === 'pale' ? 0.4 : 0.24;
  const [top, height] = [toY(reach - row), toY(-reach - row) - toY(reach - row)];
  withColour(surface, colour, () => {
    pen.beginPath();
    for (const { start, end } of layer.spans) pen.rect(toX(start), top, Math.max(0.5, toX(end) - toX(start)), height);
    pen.globalAlpha = layer.style === 'pale' ? 0.22 : 1;
    pen.lineWidth = 1;
    if (layer.style === 'outline') pen.stroke();
    else pen.fill();
  });
}

export function paintRule(surface: Surface, rule: Rule): void {
  const { pen, toX, toY, width, height } = surface;
  const { label = '', colour = 'muted' } = rule;
  withColour(surface, cssColour(colour), () => {
    pen.lineWidth = 1;
    pen.setLineDash([3, 3]);
    if ('y' in rule) strokeLine(pen, [0, toY(rule.y)], [width, toY(rule.y)]);
    else strokeLine(pen, [toX(rule.x), 0], [toX(rule.x), height]);

    const lastX = width - pen.measureText(label).width - 4;
    const [x, y] = 'y' in rule ? [lastX, toY(rule.y) + (toY(rule.y) < 15 ? 13 : -4)] : [toX(rule.x) + 4, 11];
    if (x < 0 || x > width) return;
    // A halo keeps the label legible over data.
    Object.assign(pen, { strokeStyle: themeColour('card'), lineWidth: 3 }).setLineDash([]);
    pen.strokeText(label, Math.min(x, lastX), y);
    pen.fillText(label, Math.min(x, lastX), y);
  });
}

/** The body at the origin stays in sight at any scale. */
const LEAST_CENTRE_PX = 4;

export function paintCentre(surface: Surface, radius: number): void {
  const { pen, toX, toY } = surface;
  withColour(surface, themeColour('earth'), () => {
    pen.beginPath();
    pen.arc(toX(0), toY(0), Math.max(LEAST_CENTRE_PX, toX(radius) - toX(0)), 0, TWO_PI);
    pen.fill();
  });
}
