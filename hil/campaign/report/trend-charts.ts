// The plots of Yu (2015), section 6.2: each metric against the one key that a study varies.
import { mean, median, quantile } from '../../../core/math/statistics.js';
import { withData } from '../../../ground/pages/charts.js';
import type { Axis, Chart, Series } from '../../../ground/pages/spec.js';
import type { MetricName, PulsarMetricName } from '../case.js';
import { showSetting } from '../plan.js';
import { type CaseResult, byValue, metricOf, pulsarNames } from '../results.js';

/** The thesis counts a case above this as diverged. */
export const DIVERGED = { km: 10, label: 'Diverged' };

const KEY_LABELS = new Map([
  ['orbit.smaKm', 'Semi-major axis (km)'],
  ['orbit.ecc', 'Eccentricity'],
  ['orbit.incDeg', 'Inclination (°)'],
  ['orbit.aopDeg', 'Argument of perigee (°)'],
  ['orbit.raanDeg', 'Right ascension of the node (°)'],
]);

export function keyLabel(key: string): string {
  return KEY_LABELS.get(key) ?? key;
}

export function byKeyLabel(key: string): string {
  return `by ${KEY_LABELS.get(key)?.toLowerCase() ?? key}`;
}

/** Cases gathered at points along an axis. */
class Trend {
  private readonly groups: CaseResult[][];
  private readonly x: number[];
  private readonly axis: Axis;

  constructor(results: readonly CaseResult[], key: string) {
    const groups = byValue(results, key);
    const isNumeric = groups.every(({ value }) => typeof value === 'number');
    if (isNumeric) groups.sort((a, b) => Number(a.value) - Number(b.value));
    this.groups = groups.map((group) => group.results);
    this.x = groups.map(({ value }, i) => (isNumeric ? Number(value) : i));
    const ticks = groups.map(({ value }, at) => ({ at, label: showSetting(value) }));
    this.axis = { label: keyLabel(key), ...(!isNumeric && { ticks, min: -0.5, max: groups.length - 0.5 }) };
  }

  private across(name: MetricName, reduce: (values: number[]) => number, factor: number = 1): number[] {
    return this.groups.map((group) => factor * reduce(metricOf(group, name)));
  }

  /** The median, with a bar from the least to the greatest. */
  spread(name: MetricName, factor: number = 1): Series[] {
    const [low, y, high] = [0, 0.5, 1].map((share) => this.across(name, (values) => quantile(values, share), factor));
    const line: Series = { label: 'Median, range', style: 'line', x: this.x, y, colour: 'accent' };
    return [line, { ...line, style: 'points', low, high }];
  }

  bound(): Series {
    return {
      label: 'Bound',
      style: 'dashed',
      x: this.x,
      y: this.across('boundKm', median),
      colour: 'muted',
    };
  }

  minutesByPulsar(name: PulsarMetricName): Series[] {
    return pulsarNames(this.groups.flat()).flatMap((pulsar): Series[] => {
      const own = this.groups.map((group) =>
        group.flatMap(({ pulsars }) => pulsars.filter((each) => each.name === pulsar)),
      );
      const y = own.map((figures) => mean(figures.map((each) => each[name] / 60)));
      const line: Series = { label: pulsar, style: 'line', x: this.x, y, colour: { pulsar } };
      return [line, { ...line, style: 'points' }];
    });
  }

  chart(title: string, y: Axis, series: Series[], more: Partial<Chart> = {}): Chart {
    return { kind: 'chart', title, width: 'third', x: this.axis, y, series: withData(series), ...more };
  }
}

export function trendCharts(results: readonly CaseResult[], key: string): Chart[] {
  const trend = new Trend(results, key);
  const half = { width: 'half' } as const;
  return [
    trend.chart(
      'Position error',
      { label: 'Last-day mean (km)', log: true },
      [trend.bound(), ...trend.spread('lastDayMeanKm')],
      {
        rules: [{ y: DIVERGED.km, label: DIVERGED.label }],
      },
    ),
    trend.chart('Velocity error', { label: 'Last-day mean (m/s)', log: true }, trend.spread('velocityErrorKmS', 1000)),
    trend.chart('Semi-major-axis error', { label: 'Last-day mean (km)', log: true }, trend.spread('smaErrorKm')),
    trend.chart('Measurements made', { label: 'Count', min: 0 }, trend.spread('measurements')),
    trend.chart('Measurements rejected', { label: 'Share (%)', min: 0 }, trend.spread('rejectedShare', 100)),
    trend.chart('Filter consistency', { label: 'Mean NEES', log: true }, trend.spread('meanNees'), {
      rules: [{ y: 6, label: 'Honest' }],
    }),
    trend.chart(
      'Mean unbroken visibility',
      { label: 'Minutes', log: true },
      trend.minutesByPulsar('meanUnbrokenVisibilityS'),
      half,
    ),
    trend.chart(
      'Visibility in each orbit',
      { label: 'Minutes', min: 0 },
      trend.minutesByPulsar('visibilityPerOrbitS'),
      half,
    ),
  ];
}
