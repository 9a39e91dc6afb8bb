import { join } from 'node:path';
import { DAY_S } from '../core/constants.js';
import { formatDuration, formatNumber, formatValue } from '../ground/pages/format.js';
import type { Summary } from '../hil/score/summary.js';
import { type JsonFlag, printResult, warn } from './print.js';

type Row = readonly [label: string, text: string];

function figure(value: number | undefined): string {
  return formatValue(value ?? null);
}

function truthRows(summary: Summary): Row[] {
  const { lastDayMeanKm, lastDay, bound, under10KmAfterS, consistency, flownS, missingEstimates } = summary;
  if (lastDayMeanKm === undefined || !lastDay || !bound) return [];
  const period = flownS > DAY_S ? 'the last day' : 'the run';
  const settled = under10KmAfterS ? `after ${formatDuration(under10KmAfterS)}` : 'throughout';
  const unsettled = missingEstimates?.endsEarlyByS ? 'stops early' : 'ends above 10 km';
  const under = under10KmAfterS === undefined ? unsettled : `under 10 km ${settled}`;
  const axes = [lastDay.radialKm, lastDay.inTrackKm, lastDay.crossTrackKm].map(({ mean }) => figure(mean));
  return [
    ['Position error', `${figure(lastDayMeanKm)} km, mean over ${period}; ${under}`],
    ['', `${axes[0]} km radial, ${axes[1]} km in-track, ${axes[2]} km cross-track`],
    ['Bound', `${figure(bound.lastDayRmsKm)} km; the RMS error is ${figure(bound.errorOverBound)} times that`],
    ['Consistency', `NEES ${figure(consistency.meanNees)} (6 is honest), NIS ${figure(consistency.meanNis)} (1)`],
  ];
}

function flightRows({ level, final, measurements, mode, alarms, intake, sunEntries }: Summary): Row[] {
  const [accepted, rejected] = [measurements.accepted, measurements.rejected].map((count) => formatNumber(count));
  const trust = final?.trusted === false ? ', and not to be trusted' : '';
  const events = level === 'measurement' && !intake?.received ? '' : `, from ${figure(intake?.received)} events`;
  const rows: Row[] = [
    ['Final 1σ', `${figure(final?.sigmaKm)} km${trust}`],
    ['Measurements', `${accepted} accepted, ${rejected} rejected${events}`],
  ];
  if (intake?.lost) rows.push(['Events lost', formatNumber(intake.lost)]);
  if (alarms > 0 || mode !== 'navigate')
    rows.push(['Alarms', `${alarms}; the mode at the end is ${mode ?? 'unknown'}`]);
  if (sunEntries) rows.push(['Sun keep-out', `entered ${sunEntries === 1 ? 'once' : `${sunEntries} times`}`]);
  return rows;
}

function idealRows({ ideal }: Summary): Row[] {
  const parts = [ideal?.sky && 'the sky (see modelAge)', ideal?.clock && 'the clock (see detector.oscillator)'];
  return parts.some(Boolean) ? [['Ideal', parts.filter(Boolean).join(' and ')]] : [];
}

/** Also sets the exit code to 1 if an expectation was not met. */
export function printSummary(flags: JsonFlag, summary: Summary, out?: string): void {
  const { scenario, flownS, link, seed, flight, expectations } = summary;
  summary.warnings.forEach((warning) => warn(warning));
  const rows: Row[] = [
    ...(flight ? [['Flight software', flight.name] as const] : []),
    ...truthRows(summary),
    ...flightRows(summary),
    ...idealRows(summary),
    ...expectations.map(({ passed, name, detail }): Row => [passed ? 'Met' : 'NOT MET', `${name}: ${detail}`]),
    ...(out === undefined ? [] : [['Report', join(out, 'report.html')] as const]),
  ];
  const heading = `${scenario}: ${formatDuration(flownS)} ${link === 'memory' ? 'in' : 'over'} ${link}, seed ${seed}`;
  printResult(flags, summary, [heading, ...rows.map(([label, text]) => `  ${label.padEnd(16)}${text}`)]);
  if (!summary.passed) process.exitCode = 1;
}
