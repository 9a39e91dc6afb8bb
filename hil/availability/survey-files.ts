import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DAY_S } from '../../core/constants.js';
import { csvLine } from '../../core/output/csv.js';
import { writeAtomically } from '../../core/output/drafts.js';
import type { Instant } from '../../core/time/instant.js';
import { formatUtc } from '../../core/time/utc.js';
import { OBSTRUCTIONS } from '../../core/visibility/sky.js';
import { formatDuration, sentenceCase } from '../../ground/pages/format.js';
import { renderPage } from '../../ground/pages/page.js';
import type { Axis, Chart, Colour, Figures, Section, Span, Table, Timeline } from '../../ground/pages/spec.js';
import { SpanSet } from '../../ground/report/bounded.js';
import type { Survey } from './survey.js';

const MOST_MONTH_TICKS = 6;

function dateOf(epoch: Instant, day: number): string {
  return formatUtc(epoch.plus(day * DAY_S)).slice(0, 10);
}

/** Marked in months, if the survey is long enough to have a few. */
function dayAxis(epoch: Instant, days: number): Axis {
  const dates = Array.from({ length: days }, (_, at) => ({ at, date: dateOf(epoch, at) }));
  const months = dates
    .filter(({ date }) => date.endsWith('-01'))
    .map(({ at, date }) => ({ at, label: date.slice(0, 7) }));
  const ticks = months.filter((_, i) => i % Math.ceil(months.length / MOST_MONTH_TICKS) === 0);
  return {
    min: 0,
    max: days,
    ...(ticks.length < 3 ? { label: 'Days from the epoch' } : { label: 'Month (UTC)', ticks }),
  };
}

function daysWhere(shares: readonly number[], holds: (share: number) => boolean): Span[] {
  const days = new SpanSet(Infinity);
  for (const [day, share] of shares.entries()) if (holds(share)) days.add({ start: day, end: day + 1 });
  return days.spans;
}

function seasons({ pulsars }: Survey, x: Axis): Timeline {
  return {
    kind: 'timeline',
    title: 'Observing seasons',
    x,
    rows: pulsars.map(({ name, dailyShare }) => ({
      label: name,
      colour: { pulsar: name },
      layers: [
        { label: 'Visible at some time that day', style: 'pale', spans: daysWhere(dailyShare, (share) => share > 0) },
        {
          label: 'Visible for over a quarter of the day',
          style: 'solid',
          spans: daysWhere(dailyShare, (share) => share > 0.25),
        },
      ],
    })),
  };
}

function dailyChart(title: string, shares: readonly number[], colour: Colour, x: Axis): Chart {
  const series = { label: '', colour, x: shares.map((_, day) => day + 0.5), y: shares.map((share) => 100 * share) };
  return {
    kind: 'chart',
    title,
    heightPx: 170,
    x,
    y: { label: 'Visible (%)', min: 0, max: 102 },
    series: [
      { ...series, style: 'band', low: shares.map(() => 0) },
      { ...series, style: 'line' },
    ],
  };
}

function dailySection({ pulsars, dailyAnyShare }: Survey, x: Axis): Section {
  const caption =
    'Below, long outages are the Sun, monthly notches the Moon, and slow waves the turning of the orbit’s plane.';
  const each = pulsars.map(({ name, dailyShare }): Chart => ({
    ...dailyChart(name, dailyShare, { pulsar: name }, x),
    width: 'half',
  }));
  return {
    title: 'Share of each day in view',
    blocks: [{ ...dailyChart('Any pulsar', dailyAnyShare, 'accent', x), caption }, ...each],
  };
}

function causes({ pulsars }: Survey): Table {
  return {
    kind: 'table',
    title: 'Where the time goes',
    caption: 'Where several causes hide a pulsar at once, the leftmost is counted.',
    columns: [
      'Pulsar',
      'Visible (%)',
      ...OBSTRUCTIONS.map((cause) => `${sentenceCase(cause)} (%)`),
      'Mean unbroken',
      'In each orbit',
      'Longest outage',
    ],
    rows: pulsars.map((pulsar) => [
      { value: pulsar.name, colour: { pulsar: pulsar.name } },
      100 * pulsar.visibleShare,
      ...OBSTRUCTIONS.map((cause) => 100 * pulsar.hiddenShare[cause]),
      ...[pulsar.meanUnbrokenVisibilityS, pulsar.visibilityPerOrbitS, pulsar.longestOutageS].map(formatDuration),
    ]),
  };
}

function headline({ pulsars, anyVisibleShare, dailyAnyShare, meanBackgroundFactor }: Survey): Figures {
  const inSeason = dailyAnyShare.map((_, day) => pulsars.filter(({ dailyShare }) => dailyShare[day] > 0).length);
  return {
    kind: 'figures',
    figures: [
      { label: 'Some pulsar in view', value: 100 * anyVisibleShare, unit: '%', note: 'of the time' },
      { label: 'Fewest pulsars in a day', value: Math.min(...inSeason), note: `of ${pulsars.length}` },
      { label: 'Mean background', value: meanBackgroundFactor, unit: '×', note: 'from the radiation belts' },
    ],
  };
}

/** Writes `visibility.html`, and `visibility.csv` with each day's visible share. */
export function writeSurvey(folder: string, epoch: Instant, survey: Survey): void {
  const { pulsars, dailyAnyShare } = survey;
  const x = dayAxis(epoch, dailyAnyShare.length);
  const page = renderPage({
    title: `Pulsar availability: ${survey.scenario}`,
    subtitle: `${formatDuration(survey.durationS)} from ${dateOf(epoch, 0)}, looking every ${formatDuration(survey.stepS)}`,
    sections: [{ blocks: [headline(survey), seasons(survey, x), causes(survey)] }, dailySection(survey, x)],
  });
  const days = dailyAnyShare.map((any, day) => [
    dateOf(epoch, day),
    any,
    ...pulsars.map(({ dailyShare }) => dailyShare[day]),
  ]);
  mkdirSync(folder, { recursive: true });
  writeAtomically(join(folder, 'visibility.html'), page);
  writeAtomically(
    join(folder, 'visibility.csv'),
    [['date', 'any', ...pulsars.map(({ name }) => name)], ...days].map(csvLine).join(''),
  );
}
