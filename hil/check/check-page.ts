import { mean } from '../../core/math/statistics.js';
import { sentenceCase } from '../../ground/pages/format.js';
import { histogram } from '../../ground/pages/histogram.js';
import { type Chart, type Series, renderPage } from '../../ground/pages/page.js';
import type { Measurements } from './measure.js';
import { type Finding, headline, passes, timeUnitFor } from './verdict.js';

const MOST_POINTS = 1500;
const TONES = { pass: 'good', fail: 'bad', 'not measured': 'muted' } as const;

function rateChart({ binned: { binS, counts } }: Measurements): Chart {
  const x = counts.map((_, i) => (i + 0.5) * binS);
  const [average, sigma] = [mean(counts) / binS, Math.sqrt(mean(counts)) / binS];
  const [high, low] = [average + 3 * sigma, Math.max(0, average - 3 * sigma)].map((rate) => x.map(() => rate));
  return {
    kind: 'chart',
    title: 'Count rate',
    caption: 'Gaps in the data are closed up. A steady source stays inside the band.',
    width: 'half',
    x: { label: 'Time listening (s)' },
    y: { label: 'Events/s' },
    series: [
      { label: 'Poisson 3σ', style: 'band', x, y: high, low, colour: 'muted' },
      { label: 'Measured', style: 'points', x, y: counts.map((count) => count / binS), colour: 'accent' },
    ],
  };
}

/** In bins of equal ratio, since dead time and the mean interval lie decades apart. */
function intervalSeries(intervalsS: Float64Array, deadTimeS: number): Series[] {
  const decades = intervalsS.filter((intervalS) => intervalS > 0).map((intervalS) => Math.log10(1e6 * intervalS));
  if (decades.length < 2) return [];
  const [least, most, bins] = [decades[0] - 0.5, decades[decades.length - 1] + 0.1, 60];
  const { x: middles, y } = histogram(decades, least, most, bins);
  const waitS = mean(intervalsS) - deadTimeS;
  const longer = (decade: number): number => Math.exp(-Math.max(0, 10 ** decade / 1e6 - deadTimeS) / waitS);
  const half = (most - least) / bins / 2;
  const expected = middles.map((middle) => intervalsS.length * (longer(middle - half) - longer(middle + half)));
  const x = middles.map((middle) => 10 ** middle);
  const shown = (count: number): number => (count > 0.3 ? count : NaN);
  return [
    { label: 'Poisson', style: 'dashed', x, y: expected.map(shown), colour: 'muted' },
    { label: 'Measured', style: 'points', x, y: y.map(shown), colour: 'accent' },
  ];
}

function intervalChart({ intervalsS, deadTime }: Measurements): Chart {
  const deadS = deadTime?.valueS ?? 0;
  return {
    kind: 'chart',
    title: 'Time between events on one detector',
    caption: 'Dead time cuts off the left end, ringing piles events up there, and gaps add to the right end.',
    width: 'half',
    x: { label: 'Interval (µs)', log: true },
    y: { label: 'Intervals', log: true },
    series: intervalSeries(intervalsS, deadS),
    rules: deadS > 0 ? [{ x: 1e6 * deadS, label: 'dead time' }] : [],
  };
}

function clockChart({ clock }: Measurements): Chart {
  const { timesS = [], errorsS = [] } = clock ?? {};
  const stride = Math.ceil(timesS.length / MOST_POINTS);
  const thin = (values: readonly number[]): number[] => values.filter((_, i) => i % stride === 0);
  const gainedS = thin(errorsS).map((errorS) => errorS - (clock?.line.intercept ?? 0));
  const unit = timeUnitFor(Math.max(1e-9, ...gainedS.map(Math.abs)));
  const y = gainedS.map((errorS) => errorS * unit.perS);
  return {
    kind: 'chart',
    title: `The board's clock against ${clock?.reference ?? 'a reference'}`,
    caption: 'The slope is the drift.',
    width: 'half',
    empty: 'There was no reference to compare it with.',
    x: { label: 'Time (s)' },
    y: { label: `Time gained (${unit.name})` },
    series: [{ label: '', style: 'points', x: thin(timesS), y, colour: 'accent' }],
  };
}

function pulseChart({ pulse, resolutionS = 0 }: Measurements): Chart {
  const reachS = 5 * Math.max(pulse?.jitterS ?? 0, resolutionS / 2);
  const unit = timeUnitFor(reachS);
  const errors = pulse?.residualsS.map((residualS) => residualS * unit.perS);
  const bars = errors && histogram(errors, -reachS * unit.perS, reachS * unit.perS, 41);
  return {
    kind: 'chart',
    title: 'Time tags of the known pulse',
    caption: 'After the drift and a constant delay are taken out.',
    width: 'half',
    empty: 'Show the board a steady pulse, and give its frequency with --pulse-hz.',
    x: { label: `Error (${unit.name})` },
    y: { label: 'Events' },
    series: bars ? [{ label: '', style: 'bars', ...bars, colour: 'accent' }] : [],
  };
}

export function renderCheck(source: string, measured: Measurements, findings: readonly Finding[]): string {
  const rows = findings.map(({ name, result, text }) => [
    sentenceCase(name),
    { value: result, tone: TONES[result] },
    text,
  ]);
  const charts = [rateChart, intervalChart, clockChart, pulseChart].map((chartOf) => chartOf(measured));
  return renderPage({
    title: `Board check: ${measured.board?.name ?? 'no board'}`,
    subtitle: `${source}: ${measured.events} events in ${measured.liveS.toFixed(1)} s`,
    sections: [
      {
        blocks: [
          { kind: 'text', text: headline(findings), tone: passes(findings) ? 'good' : 'bad' },
          { kind: 'table', columns: ['Check', 'Result', 'Measured'], rows },
        ],
      },
      ...(measured.events > 0 ? [{ blocks: charts }] : []),
    ],
  });
}
