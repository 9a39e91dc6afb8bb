import { HOUR_S, formatNumber } from '../../../ground/pages/format.js';
import type { Block, Cell, Figures, Page, Section, Table } from '../../../ground/pages/spec.js';
import { type Variant, showSetting, showSettings } from '../plan.js';
import { type Aggregate, type CaseResult, byVariant } from '../results.js';
import type { CampaignSummary } from '../summary.js';
import { errorDistribution, errorScatter, orbitViews } from './case-charts.js';
import { comparisonSection } from './comparison-section.js';
import { DIVERGED, byKeyLabel, keyLabel, trendCharts } from './trend-charts.js';

const MOST_ROWS = 300;

const COLUMNS: Record<string, (figures: Aggregate) => Cell> = {
  Cases: ({ cases }) => cases,
  'Median (km)': ({ medianKm }) => medianKm,
  'Worst (km)': ({ worstKm }) => ({ value: worstKm, tone: worstKm > DIVERGED.km ? 'bad' : undefined }),
  'Under 5 km (%)': ({ shareUnder5Km }) => 100 * shareUnder5Km,
  'Under 10 km (%)': ({ shareUnder10Km }) => 100 * shareUnder10Km,
  'RMS over bound': ({ rmsOverBound }) => rmsOverBound,
  NEES: ({ meanNees }) => meanNees,
  Measurements: ({ medianMeasurements }) => medianMeasurements,
  'Rejected (%)': ({ meanRejectedShare }) => 100 * meanRejectedShare,
};

function table(title: string, columns: readonly string[], rows: readonly Cell[][]): Table {
  const caption =
    rows.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${rows.length}; campaign.json has all.` : undefined;
  return { kind: 'table', title, caption, columns, rows: rows.slice(0, MOST_ROWS) };
}

function aggregateTable(
  title: string,
  labels: readonly string[],
  rows: readonly [labels: Cell[], figures: Aggregate][],
): Table {
  const cells = rows.map(([names, figures]) => [...names, ...Object.values(COLUMNS).map((read) => read(figures))]);
  return table(title, [...labels, ...Object.keys(COLUMNS)], cells);
}

function headline(summary: CampaignSummary): Figures {
  const { cases, seeds, medianKm, worstKm, shareUnder5Km, shareUnder10Km } = summary;
  return {
    kind: 'figures',
    figures: [
      { label: 'Cases', value: cases, note: seeds.length === 1 ? `seed ${seeds[0]}` : `${seeds.length} seeds` },
      { label: 'Median error', value: medianKm, unit: 'km', note: 'last-day mean' },
      { label: 'Worst error', value: worstKm, unit: 'km', tone: worstKm > DIVERGED.km ? 'bad' : undefined },
      {
        label: 'Under 10 km',
        value: 100 * shareUnder10Km,
        unit: '%',
        note: `${formatNumber(100 * shareUnder5Km)}% under 5 km`,
      },
      { label: 'Time to 10 km', value: summary.medianUnder10KmAfterS / HOUR_S, unit: 'h', note: 'median, for good' },
      { label: 'RMS over bound', value: summary.rmsOverBound, note: '1 is the limit' },
      { label: 'Mean NEES', value: summary.meanNees, note: '6 is honest' },
    ],
  };
}

function notices({ flight, set, skipped, problems }: CampaignSummary): Block[] {
  const blocks: Block[] = [];
  if (flight) blocks.push({ kind: 'text', text: `Flown by ${flight.name}: ${flight.command}` });
  if (problems.length > 0)
    blocks.push({
      kind: 'text',
      tone: 'bad',
      text: `Cases that failed: ${problems.length}. They are listed at the end.`,
    });
  if (skipped.length > 0)
    blocks.push({ kind: 'text', text: `Orbits skipped because they hit the surface: ${skipped.length}.` });
  if (Object.keys(set).length > 0) blocks.push({ kind: 'text', text: `Set in every case: ${showSettings(set)}` });
  return blocks;
}

/** One key that varies gives a trend along it; several give the thesis's scatter plots, one for each. */
function studySections({ byKey }: CampaignSummary, keys: readonly string[], results: readonly CaseResult[]): Section[] {
  if (keys.length === 0) return [];
  if (keys.length === 1) return [{ title: keyLabel(keys[0]), blocks: trendCharts(results, keys[0]) }];
  const rows = keys.flatMap((key) =>
    byKey[key].map((group): [Cell[], Aggregate] => [[keyLabel(key), showSetting(group.value)], group]),
  );
  const blocks = [
    ...keys.map((key) => errorScatter(results, key)),
    aggregateTable('Each value, over all the others', ['Key', 'Value'], rows),
  ];
  return [{ title: 'One key at a time', blocks }];
}

function listings(summary: CampaignSummary, runReports: ReadonlyMap<Variant, string>): Table[] {
  const keys = Object.keys(summary.byKey);
  const variants = summary.variants.map((variant): [Cell[], Aggregate] => [
    keys.map((key) => showSetting(variant.settings[key] ?? '')),
    variant,
  ]);
  const named = (settings: Variant['settings']): string => showSettings(settings) || summary.campaign;
  return [
    aggregateTable('Each combination, over its seeds', keys, summary.comparison ? [] : variants),
    table(
      `Whole runs, with seed ${summary.seeds[0]}`,
      ['Settings', 'Report'],
      [...runReports].map(([{ settings }, path]) => [named(settings), path]),
    ),
    table(
      'Failed',
      ['Settings', 'Seed', 'Reason'],
      summary.problems.map(({ settings, seed, reason }) => [named(settings), seed, reason]),
    ),
    table(
      'Skipped',
      ['Settings', 'Reason'],
      summary.skipped.map(({ settings, reason }) => [named(settings), reason]),
    ),
  ].filter(({ rows }) => rows.length > 0);
}

/** @param runReports the path of a whole run's report, from the campaign's folder, for the variants that have one */
export function campaignPage(
  description: string | undefined,
  summary: CampaignSummary,
  results: readonly CaseResult[],
  runReports: ReadonlyMap<Variant, string>,
): Page {
  const { comparison, flight } = summary;
  // A comparison's cases stand each for itself, and form no trend.
  const keys = comparison ? [] : Object.keys(summary.byKey).filter((key) => summary.byKey[key].length > 1);
  const oneCaseEach = byVariant(results).map(([first]) => first);
  const orbitKey = keys.find((key) => key.startsWith('orbit'));
  return {
    title: `Campaign ${summary.campaign}`,
    subtitle: description,
    sections: [
      ...(comparison ? [comparisonSection(comparison, flight?.name)] : []),
      {
        blocks: [
          headline(summary),
          ...notices(summary),
          errorDistribution(results),
          errorScatter(results, keys.length === 1 ? keys[0] : undefined),
        ],
      },
      ...studySections(summary, keys, results),
      {
        title: orbitKey ? `The orbits, ${byKeyLabel(orbitKey)}` : 'The orbit',
        blocks: orbitViews(orbitKey || comparison ? oneCaseEach : oneCaseEach.slice(0, 1), orbitKey),
      },
      { title: 'Cases', blocks: listings(summary, runReports) },
    ],
  };
}
