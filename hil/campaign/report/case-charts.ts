// Plots with a mark for every case, as in Yu (2015), section 6.3.
import { BODIES, frameName } from '../../../core/bodies.js';
import { RAD_PER_DEG } from '../../../core/constants.js';
import { keplerToState } from '../../../core/orbit/kepler.js';
import type { Chart, Colour, OrbitView, Series } from '../../../ground/pages/spec.js';
import { showSetting, showSettings } from '../plan.js';
import { type CaseResult, byValue, metricOf } from '../results.js';
import { DIVERGED, byKeyLabel } from './trend-charts.js';

/** More marks than these would only slow the page; `cases.csv` has every case. */
const MOST_POINTS = 2000;
const MOST_ORBITS = 250;
/** Beyond this, colours no longer tell values apart. */
const MOST_COLOURS = 13;

const POSITION_AXIS = { label: 'Position error (km)', log: true };

function thinned<Item>(items: readonly Item[], most: number): Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, i) => i % stride === 0);
}

interface ColourGroup {
  readonly label: string;
  readonly colour?: Colour;
  readonly results: readonly CaseResult[];
}

/** The cases for each value of the key, or all as one group. Many numbers get a scale of colour. */
function colourGroups(results: readonly CaseResult[], key?: string): ColourGroup[] {
  const groups = key === undefined ? [] : byValue(results, key);
  if (groups.length === 0 || groups.length > MOST_COLOURS) return [{ label: '', results }];
  const isScale = groups.length > 3 && groups.every(({ value }) => typeof value === 'number');
  return groups.map((group, i) => ({
    label: showSetting(group.value),
    colour: isScale ? { share: i / (groups.length - 1) } : i,
    results: group.results,
  }));
}

export function errorScatter(results: readonly CaseResult[], key?: string): Chart {
  const scored = results.filter(({ metrics }) => metrics.lastDayMeanKm !== undefined);
  const series = colourGroups(thinned(scored, MOST_POINTS), key).map(({ label, colour, results: group }): Series => ({
    label,
    colour,
    style: 'points',
    x: metricOf(group, 'lastDayMeanKm'),
    y: group.map(({ metrics }) => 1000 * (metrics.velocityErrorKmS ?? NaN)),
    notes: group.map(({ variant, seed }) => showSettings({ ...variant.settings, seed })),
  }));
  return {
    kind: 'chart',
    title: `Errors of each case${key === undefined ? '' : `, ${byKeyLabel(key)}`}`,
    width: 'half',
    x: POSITION_AXIS,
    y: { label: 'Velocity error (m/s)', log: true },
    series,
    rules: [{ x: DIVERGED.km, label: DIVERGED.label }],
  };
}

export function errorDistribution(results: readonly CaseResult[]): Chart {
  const cumulative = (label: string, values: number[], style: Series['style'], colour: Colour): Series => {
    const points = values
      .filter(Number.isFinite)
      .sort((a, b) => a - b)
      .map((x, i) => ({ x, y: (100 * (i + 1)) / results.length }));
    const shown = thinned(points.reverse(), MOST_POINTS).reverse();
    return { label, style, colour, x: shown.map(({ x }) => x), y: shown.map(({ y }) => y) };
  };
  const error = cumulative('Last-day mean', metricOf(results, 'lastDayMeanKm'), 'line', 'accent');
  return {
    kind: 'chart',
    title: 'Share of cases within an error',
    width: 'half',
    x: POSITION_AXIS,
    y: { label: 'Cases (%)', min: 0, max: 100 },
    series: [
      cumulative('Cramér-Rao bound (RMS)', metricOf(results, 'boundKm'), 'dashed', 'muted'),
      error,
      { ...error, style: 'points' },
    ],
    rules: [{ x: DIVERGED.km, label: DIVERGED.label }],
  };
}

/** All of an ellipse, and the part of a hyperbola that lies within four fifths of the way round to its asymptotes. */
function conicOf({ elements, scenario }: CaseResult['variant']): Float64Array[] {
  const reachDeg = elements.ecc < 1 ? 180 : (0.8 * Math.acos(-1 / elements.ecc)) / RAD_PER_DEG;
  const fromDeg = elements.ecc < 1 ? 0 : -reachDeg;
  return Array.from({ length: 91 }, (_, i) =>
    keplerToState({ ...elements, taDeg: fromDeg + (reachDeg * i) / 45 }, scenario.centre),
  );
}

/** The trade space: each starting conic, seen along the three axes. */
export function orbitViews(oneCaseEach: readonly CaseResult[], key?: string): OrbitView[] {
  const centre = oneCaseEach[0]?.variant.scenario.centre ?? 'earth';
  const groups = colourGroups(thinned(oneCaseEach, MOST_ORBITS), key).map(({ label, colour, results }) => ({
    label,
    colour,
    states: results.flatMap(({ variant }) => [...conicOf(variant), new Float64Array(3).fill(NaN)]),
  }));
  return [
    [0, 1],
    [0, 2],
    [1, 2],
  ].map(([across, up], view) => ({
    kind: 'orbit',
    centreRadius: BODIES[centre].radiusKm,
    width: 'third',
    x: { label: `${frameName(centre)} ${'xyz'[across]} (km)` },
    y: { label: `${frameName(centre)} ${'xyz'[up]} (km)` },
    series: groups.map(({ label, colour, states }) => ({
      label: view === 0 ? label : '',
      colour,
      style: 'line',
      x: states.map((state) => Math.round(state[across])),
      y: states.map((state) => Math.round(state[up])),
    })),
  }));
}
