import type { Cell, Chart, Colour, Section, Series, Table } from '../../../ground/pages/spec.js';
import type { Comparison, Standing } from '../comparison.js';
import { showSettings } from '../plan.js';
import { DIVERGED } from './trend-charts.js';

interface Entrant {
  readonly name: string;
  readonly colour: Colour;
  standing(row: Comparison): Standing | undefined;
}

/** A case is named by its scenario's description, if it sets one. */
export function caseLabel({ settings }: Comparison): string {
  const { description, ...others } = settings;
  return typeof description === 'string' ? description : showSettings(others) || 'As written';
}

function chartOf(rows: readonly Comparison[], entrants: readonly Entrant[]): Chart {
  const series = entrants.flatMap(({ name, colour, standing }, i): Series[] => {
    const x = rows.map((_, row) => row + 1 + 0.2 * (i - (entrants.length - 1) / 2));
    const column = (key: 'rmsKm' | 'boundKm'): number[] => rows.map((row) => standing(row)?.[key] ?? NaN);
    const shared = { x, colour, notes: rows.map(caseLabel) };
    return [
      { ...shared, label: name, style: 'points', y: column('rmsKm') },
      { ...shared, label: `Bound for ${name}`, style: 'crosses', y: column('boundKm') },
    ];
  });
  const ticks = rows.length <= 30 ? rows.map((_, row) => ({ at: row + 1, label: `${row + 1}` })) : undefined;
  return {
    kind: 'chart',
    title: 'Error and bound',
    caption:
      'Over the last day and all seeds. The bound is the least RMS error to be expected from the pulsars that each chose.',
    x: { label: 'Case, as numbered below', min: 0.5, max: rows.length + 0.5, ticks },
    y: { label: 'RMS position error (km)', log: true },
    series,
  };
}

function tableOf(rows: readonly Comparison[], entrants: readonly Entrant[]): Table {
  const figures = ({ medianKm, worstKm, rmsKm, boundKm, rmsOverBound, meanNees, failed }: Standing): Cell[] => [
    medianKm,
    { value: worstKm, tone: worstKm > DIVERGED.km ? 'bad' : undefined },
    ...[rmsKm, boundKm, rmsOverBound, meanNees],
    { value: failed, tone: failed > 0 ? 'bad' : undefined },
  ];
  return {
    kind: 'table',
    title: 'Each case',
    columns: [
      'Case',
      'Flight software',
      'Median (km)',
      'Worst (km)',
      'RMS (km)',
      'Bound (km)',
      'RMS over bound',
      'NEES',
      'Failed',
    ],
    rows: rows.flatMap((row, i) =>
      entrants.flatMap(({ name, colour, standing }, place) => {
        const flown = standing(row);
        return flown
          ? [[place === 0 ? `${i + 1}. ${caseLabel(row)}` : '', { value: name, colour }, ...figures(flown)]]
          : [];
      }),
    ),
  };
}

/** @param guestName of the flight software that flew beside ours, if any did */
export function comparisonSection(rows: readonly Comparison[], guestName?: string): Section {
  const ours: Entrant = { name: 'xnav', colour: 0, standing: ({ xnav }) => xnav };
  const name = guestName === ours.name ? `${guestName} by --flight` : guestName;
  const entrants =
    name === undefined ? [ours] : [{ name, colour: 1, standing: ({ flight }: Comparison) => flight }, ours];
  return { title: 'Side by side', blocks: [chartOf(rows, entrants), tableOf(rows, entrants)] };
}
