// Plots with a mark for every case, as in Yu (2015), section 6.3.
import { keplerToState } from '../../../core/orbit/kepler.js';
import type { Chart, OrbitView, Series } from '../../../ground/report/spec.js';
import { showSetting, showSettings } from '../plan.js';
import { type CaseResult, byValue, metricOf } from '../results.js';
import { DIVERGED, keyLabel } from './trend-charts.js';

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

/** The cases for each value of the key, or all as one group. */
function colourGroups(
  results: readonly CaseResult[],
  key?: string,
): { label: string; results: readonly CaseResult[] }[] {
  const groups = key === undefined ? [] : byValue(results, key);
  if (groups.length === 0 || groups.length > MOST_COLOURS) return [{ label: '', results }];
  return groups.map((group) => ({ label: showSetting(group.value), results: group.results }));
}

export function errorScatter(results: readonly CaseResult[], key?: string): Chart {
  const scored = results.filter(({ metrics }) => metrics.lastDayMeanKm !== undefined);
  const series = colourGroups(thinned(scored, MOST_POINTS), key).map(({ label, results: group }): Series => ({
    label,
    style: 'points',
    x: metricOf(group, 'lastDayMeanKm'),
    y: group.map(({ metrics }) => 1000 * (metrics.velocityErrorKmS ?? NaN)),
    notes: group.map(({ variant, seed }) => showSettings({ ...variant.settings, seed })),
  }));
  return {
    kind: 'chart',
    title: key === undefined ? 'Every case' : `By ${keyLabel(key).replace(/^\w/, (letter) => letter.toLowerCase())}`,
    width: 'half',
    x: POSITION_AXIS,
    y: { label: 'Velocity error (m/s)', log: true },
    series,
    rules: [{ x: DIVERGED.km, label: DIVERGED.label }],
  };
}

export function errorDistribution(results: readonly CaseResult[]): Chart {
  const cumulative = (label: string, values: number[], style: Series['style'], colour: Series['colour']): Series => {
    const points = values.toSorted((a, b) => a - b).map((x, i) => ({ x, y: (100 * (i + 1)) / results.length }));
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

/** The trade space: each starting ellipse, seen along the three axes. */
export function orbitViews(oneCaseEach: readonly CaseResult[], key?: string): OrbitView[] {
  const groups = colourGroups(thinned(oneCaseEach, MOST_ORBITS), key).map(({ label, results }) => ({
    label,
    states: results.flatMap(({ variant }) => {
      const ellipse = Array.from({ length: 91 }, (_, i) => keplerToState({ ...variant.elements, taDeg: 4 * i }));
      return [...ellipse, new Float64Array(3).fill(NaN)];
    }),
  }));
  return [
    [0, 1],
    [0, 2],
    [1, 2],
  ].map(([across, up]) => ({
    kind: 'orbit',
    width: 'third',
    x: { label: `GCRF ${'xyz'[across]} (km)` },
    y: { label: `GCRF ${'xyz'[up]} (km)` },
    series: groups.map(({ label, states }) => ({
      label,
      style: 'line',
      x: states.map((state) => Math.round(state[across])),
      y: states.map((state) => Math.round(state[up])),
    })),
  }));
}
