// What a page shows, as plain data. The server builds it and the browser draws it; all text is shown as text.

/** NaN leaves a gap. Typed arrays are fine. */
export type Values = ArrayLike<number>;

export type Tone = 'good' | 'warning' | 'bad' | 'muted';

/**
 * A role; a place in the colour-blind-safe palette; a pulsar, which keeps one colour all over the page;
 * or, for values that have an order, a share from 0 to 1 along a scale from dark to light.
 */
export type Colour = Tone | 'ink' | 'accent' | number | { readonly pulsar: string } | { readonly share: number };

export interface Axis {
  /** With its unit: `Position error (km)`. */
  readonly label: string;
  readonly log?: boolean;
  /** Ends that are left out fit the data. */
  readonly min?: number;
  readonly max?: number;
  /** Labels the axis with UTC clock times. Its values are then hours since this moment, given in Unix milliseconds. */
  readonly utcOriginMs?: number;
  /** Where the ticks go, if not at round numbers. */
  readonly ticks?: readonly { readonly at: number; readonly label: string }[];
}

export interface Series {
  /** Series that share a label share an entry in the legend. An empty label has none. */
  readonly label: string;
  /** For `steps` and `bars`, x is the middle of each bin. A `band` is shaded from `low` up to y. */
  readonly style: 'line' | 'dashed' | 'points' | 'crosses' | 'steps' | 'bars' | 'band';
  readonly x: Values;
  readonly y: Values;
  /** The foot of a band, by default −y; with `high`, the ends of each point's error bar. */
  readonly low?: Values;
  readonly high?: Values;
  /** By default, the next in the palette. */
  readonly colour?: Colour;
  /** One for each point, shown under the cursor. */
  readonly notes?: readonly string[];
}

/** A labelled line across the plot, such as a limit. One at a y is always kept in view. */
export type Rule = ({ readonly x: number } | { readonly y: number }) & {
  readonly label?: string;
  readonly colour?: Colour;
};

interface Panel {
  readonly title?: string;
  /** A sentence on how to read it. */
  readonly caption?: string;
  /** Its share of a wide window; the whole by default. */
  readonly width?: 'half' | 'third' | 'quarter';
  /** Shown in its place when it has no data. */
  readonly empty?: string;
}

/** Charts and timelines whose x axes have the same label zoom together. */
export interface Chart extends Panel {
  readonly kind: 'chart';
  readonly x: Axis;
  readonly y: Axis;
  /** Later ones are drawn on top. */
  readonly series: readonly Series[];
  readonly rules?: readonly Rule[];
  readonly heightPx?: number;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A `pale` layer fills its row; `solid` and `outline` layers are narrower and lie on top of it. */
export interface SpanLayer {
  /** For the legend. */
  readonly label: string;
  readonly style: 'pale' | 'solid' | 'outline';
  readonly spans: readonly Span[];
  /** By default, the row's. */
  readonly colour?: Colour;
}

export interface TimelineRow {
  readonly label: string;
  readonly colour?: Colour;
  readonly layers: readonly SpanLayer[];
}

export interface Timeline extends Panel {
  readonly kind: 'timeline';
  readonly x: Axis;
  readonly rows: readonly TimelineRow[];
  readonly rules?: readonly Rule[];
}

/** A chart with one scale on both axes, and a body at the origin. */
export interface OrbitView extends Panel {
  readonly kind: 'orbit';
  /** In the unit of the axes. */
  readonly centreRadius: number;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** Whole numbers are shown in full, others to three significant digits, and a missing one as a dash. */
export type Value = string | number | undefined;

/** For the console, which posts the request when the button is pressed. */
export interface Button {
  readonly value: string;
  /** Its name for a screen reader, which says what it acts on. */
  readonly name: string;
  readonly request: { readonly path: string; readonly body?: object };
}

export type Cell = Value | Button | { readonly value: Value; readonly tone?: Tone; readonly colour?: Colour };

export interface Table extends Panel {
  readonly kind: 'table';
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export interface Figure {
  readonly label: string;
  readonly value: Value;
  readonly unit?: string;
  readonly note?: string;
  readonly tone?: Tone;
}

/** A row of large headline numbers. */
export interface Figures extends Panel {
  readonly kind: 'figures';
  readonly figures: readonly Figure[];
}

/** A paragraph; with a tone, a banner such as a verdict. */
export interface Text extends Panel {
  readonly kind: 'text';
  readonly text: string;
  readonly tone?: Tone;
}

export type Plot = Chart | Timeline | OrbitView;
export type Block = Plot | Table | Figures | Text;

export interface Section {
  readonly title?: string;
  readonly blocks: readonly Block[];
}

export interface Page {
  readonly title: string;
  readonly subtitle?: string;
  readonly sections: readonly Section[];
}
