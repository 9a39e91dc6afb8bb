import { type CsvCell, csvLine } from '../../core/output/csv.js';
import { METRIC_NAMES, PULSAR_METRIC_NAMES } from './case.js';
import { showSetting } from './plan.js';
import { type CaseResult, pulsarNames } from './results.js';

const ELEMENTS = ['smaKm', 'ecc', 'incDeg', 'aopDeg', 'raanDeg'] as const;

function settingCell(value: unknown): CsvCell {
  return typeof value === 'number' || value === undefined ? value : showSetting(value);
}

/** A row for each case that was tried. Columns that depend on the campaign come last. */
export function casesCsv(keys: readonly string[], results: readonly CaseResult[]): string {
  const otherKeys = keys.filter((key) => !ELEMENTS.some((element) => key === `orbit.${element}`));
  const pulsarColumns = pulsarNames(results).flatMap((pulsar) =>
    PULSAR_METRIC_NAMES.map((metric) => ({ pulsar, metric })),
  );
  const header = [
    ...ELEMENTS,
    'seed',
    ...METRIC_NAMES,
    'passed',
    ...otherKeys,
    ...pulsarColumns.map(({ pulsar, metric }) => `${metric}:${pulsar}`),
  ];
  const rows = results.map(({ variant, seed, metrics, pulsars, unmet, failure }) => {
    const { elements } = variant;
    return [
      ...ELEMENTS.map((element) => elements[element]),
      seed,
      ...METRIC_NAMES.map((name) => metrics[name]),
      failure === undefined && unmet.length === 0,
      ...otherKeys.map((key) => settingCell(variant.settings[key])),
      ...pulsarColumns.map(({ pulsar, metric }) => pulsars.find(({ name }) => name === pulsar)?.[metric]),
    ];
  });
  return [header, ...rows].map(csvLine).join('');
}
