import uPlot from 'uplot';
import type { Axis, Plot } from '../spec.js';
import { element, fill, swatch } from './dom.js';
import type { Surface } from './marks.js';
import { themeColour } from './palette.js';
import { type Ranges, isPlottable } from './ranges.js';
import { type LegendEntry, type Scene, sceneOf } from './scene.js';
import { type Range, type Tick, labelWidthPx, ticksAcross, ticksOf } from './ticks.js';

const FONT = `12px ${getComputedStyle(document.documentElement).fontFamily}`;
const PADDING_PX = { top: 8, right: 16 };
const X_AXIS_PX = 24;
const LABEL_PX = 20;
/** Wide plots all leave this much for the y axis, so that stacked ones line up. */
const WIDE_GUTTER_PX = 88;
const WIDE_PX = 700;
const MAX_GUTTER_PX = 160;
/** Any narrower, as when hidden, and the axes could leave no room for data. */
const MIN_WIDTH_PX = 200;

/** By the label of the x axis. */
const zooms = new Map<string, Range>();
const views = new Set<PlotView>();

/** Shows the whole of every plot again. */
export function resetZooms(): void {
  zooms.clear();
  for (const view of views) view.draw();
}

/** A chart, timeline or orbit that follows its container's width. Drag to zoom; double-click to undo. */
export class PlotView {
  readonly legend = element('div', 'legend');
  readonly root = element('div', 'plot');
  private readonly note = element('div', 'cursor-note');
  private readonly hidden = new Set<string>();
  private readonly sizeWatcher = new ResizeObserver(() => this.draw());
  private scene!: Scene;
  private ranges!: Ranges;
  private ticks: Record<'x' | 'y', readonly Tick[]> = { x: [], y: [] };
  private gutterPx = WIDE_GUTTER_PX;
  private frame?: uPlot;

  constructor(private plot: Plot) {
    this.update(plot);
    this.root.setAttribute('role', 'img');
    this.root.setAttribute('aria-label', plot.title ?? plot.x.label);
    this.root.addEventListener('dblclick', () => this.zoomTo(undefined));
    this.sizeWatcher.observe(this.root);
    views.add(this);
  }

  /** Takes new data. The axes keep their labels and their kind of scale. */
  update(plot: Plot): void {
    this.plot = plot;
    const earlier = JSON.stringify(this.scene?.legend);
    this.scene = sceneOf(plot, this.hidden);
    const { legend, heightPx } = this.scene;
    const entries = legend.filter(({ label }, i) => label && legend.findIndex((e) => e.label === label) === i);
    if (JSON.stringify(legend) !== earlier) fill(this.legend, ...entries.map((entry) => this.legendButton(entry)));
    this.root.style.height = `${heightPx}px`;
    this.draw();
  }

  close(): void {
    views.delete(this);
    this.sizeWatcher.disconnect();
    this.frame?.destroy();
  }

  draw(): void {
    const size = { width: this.root.clientWidth, height: this.scene.heightPx };
    if (size.width < MIN_WIDTH_PX) return;
    // The gutter depends on the tick labels, and an orbit's ranges on the gutter; a second pass settles both.
    this.layOut(size.width);
    this.layOut(size.width);
    const corners: uPlot.AlignedData = [this.ranges.x, this.ranges.y];
    this.frame ??= new uPlot({ ...size, ...this.options() }, corners, this.root);
    this.frame.over.append(this.note);
    this.frame.setData(corners);
    this.frame.setSize(size);
  }

  private layOut(widthPx: number): void {
    const { x, y, heightPx } = this.scene;
    const innerWidth = widthPx - this.gutterPx - PADDING_PX.right;
    const innerHeight = heightPx - PADDING_PX.top - X_AXIS_PX - LABEL_PX;
    this.ranges = this.scene.ranges(zooms.get(x.label), innerWidth / innerHeight);
    this.ticks = {
      x: ticksAcross(x, this.ranges.x, innerWidth),
      y: ticksOf(y, this.ranges.y, innerHeight / 24),
    };
    const neededPx = Math.min(MAX_GUTTER_PX, labelWidthPx(this.ticks.y) + 10 + (y.label ? LABEL_PX : 0));
    this.gutterPx = Math.max(neededPx, widthPx > WIDE_PX ? WIDE_GUTTER_PX : 0);
  }

  private options(): Omit<uPlot.Options, 'width' | 'height'> {
    const { x, y } = this.scene;
    return {
      padding: [PADDING_PX.top, PADDING_PX.right, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: this.plot.kind !== 'orbit', setScale: false, dist: 8 } },
      scales: {
        x: { time: false, distr: x.log ? 3 : 1, range: () => this.ranges.x },
        y: { distr: y.log ? 3 : 1, range: () => this.ranges.y },
      },
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [this.axis('x', () => X_AXIS_PX), this.axis('y', () => this.gutterPx - (y.label ? LABEL_PX : 0))],
      hooks: {
        draw: [(frame) => this.paint(frame)],
        setCursor: [(frame) => this.showNote(frame)],
        setSelect: [(frame) => this.zoomToSelection(frame)],
      },
    };
  }

  private axis(name: 'x' | 'y', size: () => number): uPlot.Axis {
    return {
      label: this.scene[name].label || undefined,
      labelSize: LABEL_PX,
      font: FONT,
      labelFont: FONT,
      stroke: themeColour('muted'),
      gap: 6,
      size,
      space: 1,
      splits: () => this.ticks[name].map(({ at }) => at),
      values: () => this.ticks[name].map(({ label }) => label),
      filter: (_frame, splits) => splits,
      ticks: { show: false },
      grid: { show: name === 'x' || this.plot.kind !== 'timeline', stroke: themeColour('grid'), width: 1 },
    };
  }

  private surface({ ctx, bbox }: uPlot): Surface {
    const [width, height] = [bbox.width / uPlot.pxRatio, bbox.height / uPlot.pxRatio];
    const share = (value: number, axis: Axis, [min, max]: Range): number => {
      if (!isPlottable(value, axis)) return NaN;
      return axis.log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
    };
    return {
      pen: ctx,
      width,
      height,
      toX: (value) => width * share(value, this.scene.x, this.ranges.x),
      toY: (value) => height * (1 - share(value, this.scene.y, this.ranges.y)),
    };
  }

  private paint(frame: uPlot): void {
    const surface = this.surface(frame);
    const { pen } = surface;
    pen.save();
    pen.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, frame.bbox.left, frame.bbox.top);
    Object.assign(pen, { font: FONT, textAlign: 'left', textBaseline: 'alphabetic' });
    this.scene.paint(surface);
    pen.restore();
  }

  private showNote(frame: uPlot): void {
    const { left = -1, top = -1 } = frame.cursor;
    const surface = this.surface(frame);
    const lines = left < 0 ? [] : this.scene.describe(surface, left, top).filter(Boolean);
    fill(this.note, ...lines.map((line) => element('div', '', line)));
    const shift = left > surface.width / 2 ? 'calc(-100% - 12px)' : '12px';
    Object.assign(this.note.style, { left: `${left}px`, top: `${top}px`, translate: `${shift} -50%` });
  }

  private zoomToSelection(frame: uPlot): void {
    const { left, width } = frame.select;
    const range: Range = [frame.posToVal(left, 'x'), frame.posToVal(left + width, 'x')];
    frame.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (range[1] - range[0] > 1e-7 * Math.abs(range[1])) this.zoomTo(range);
  }

  private zoomTo(range: Range | undefined): void {
    const { label } = this.scene.x;
    if (range) zooms.set(label, range);
    else zooms.delete(label);
    for (const view of views) if (view.scene.x.label === label) view.draw();
  }

  private legendButton({ label, colour, shape }: LegendEntry): HTMLElement {
    const button = element('button', '', swatch(colour, shape), label);
    button.ariaPressed = String(!this.hidden.has(label));
    button.addEventListener('click', () => {
      if (!this.hidden.delete(label)) this.hidden.add(label);
      button.ariaPressed = String(!this.hidden.has(label));
      this.update(this.plot);
    });
    return button;
  }
}
