import { join } from 'node:path';
import type { Command } from 'commander';
import { formatDuration, formatValue } from '../../ground/pages/format.js';
import { loadCampaign } from '../../hil/campaign/campaign.js';
import type { Standing } from '../../hil/campaign/comparison.js';
import { showSettings } from '../../hil/campaign/plan.js';
import { caseLabel } from '../../hil/campaign/report/comparison-section.js';
import { runCampaign } from '../../hil/campaign/run-campaign.js';
import { parseSeeds } from '../../hil/campaign/settings.js';
import type { CampaignSummary } from '../../hil/campaign/summary.js';
import { REDIS_HELP, type WorkFlags, addWorkFlags, redisOptionsOf } from '../campaign-flags.js';
import { type FlightFlags, addFlightFlags, guestChoiceOf } from '../flight-flags.js';
import { type JsonFlag, printResult } from '../print.js';
import { startProgress } from '../progress.js';
import { type ScenarioFlags, addSetFlag, changesOf } from '../scenario-flags.js';

interface CampaignFlags extends WorkFlags, FlightFlags, ScenarioFlags, JsonFlag {
  readonly out?: string;
  readonly seeds?: string;
  readonly redis?: string;
  readonly fresh?: boolean;
}

const PROBLEMS_SHOWN = 5;

/** A case that failed makes some figures infinite. */
function figure(value: number): string {
  return value === Infinity ? '∞' : formatValue(value);
}

function summaryLines(summary: CampaignSummary): string[] {
  const { campaign, cases, skipped, medianUnder10KmAfterS: settledS } = summary;
  const percent = (share: number): string => `${formatValue(100 * share)}%`;
  const counted = `${campaign}: ${cases} ${cases === 1 ? 'case' : 'cases'}`;
  return [
    skipped.length > 0 ? `${counted}; orbits skipped because they hit the surface: ${skipped.length}` : counted,
    `  Last-day mean error   median ${figure(summary.medianKm)} km, worst ${figure(summary.worstKm)} km`,
    `  Cases under 5, 10 km  ${percent(summary.shareUnder5Km)}, ${percent(summary.shareUnder10Km)}`,
    `  Stays under 10 km     ${Number.isFinite(settledS) ? `after ${formatDuration(settledS)} (median)` : 'not in most cases'}`,
    `  RMS over bound        ${figure(summary.rmsOverBound)}`,
    `  Mean NEES             ${figure(summary.meanNees)} (6 is honest)`,
  ];
}

function comparisonLines({ comparison, flight }: CampaignSummary): string[] {
  if (!comparison) return [];
  const cell = (standing?: Standing): string[] =>
    standing ? [`${formatValue(standing.rmsKm)} (${formatValue(standing.boundKm)})`] : [];
  const rows = [
    ['RMS error (and bound), km', ...(flight ? [flight.name] : []), 'xnav'],
    ...comparison.map((row) => [`  ${caseLabel(row)}`, ...cell(row.flight), ...cell(row.xnav)]),
  ];
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0)));
  return rows.map((row) =>
    row
      .map((text, i) => text.padEnd(widths[i] + 3))
      .join('')
      .trimEnd(),
  );
}

function problemLines({ problems }: CampaignSummary): string[] {
  const shown = problems
    .slice(0, PROBLEMS_SHOWN)
    .map(({ settings, seed, reason }) => `  ${showSettings({ ...settings, seed })}: ${reason}`);
  return problems.length > 0 ? [`Cases that failed: ${problems.length}`, ...shown] : [];
}

async function fly(nameOrPath: string, flags: CampaignFlags): Promise<void> {
  const campaign = loadCampaign(nameOrPath);
  const out = flags.out ?? join('out', `campaign-${campaign.name}`);
  const progress = startProgress();
  // The journal already holds every finished case, so there is nothing to wait for.
  process.once('SIGINT', () => {
    progress.stop();
    console.error('Interrupted. The same command, without --fresh, carries on from here.');
    process.kill(process.pid, 'SIGINT');
  });
  const summary = await runCampaign(campaign, {
    out,
    set: changesOf(flags),
    seeds: flags.seeds === undefined ? undefined : parseSeeds(flags.seeds, '--seeds'),
    threads: flags.threads,
    guest: guestChoiceOf(flags),
    redis: flags.redis === undefined ? undefined : redisOptionsOf(flags.redis, flags),
    fresh: flags.fresh,
    onProgress: (done, total) => progress.update(done / total, `${done} of ${total} cases`),
    onNotice: console.error,
  }).finally(() => progress.stop());
  printResult(flags, { ...summary, out }, [
    ...summaryLines(summary),
    ...comparisonLines(summary),
    ...problemLines(summary),
    `Report: ${join(out, 'report.html')}`,
  ]);
  if (summary.problems.length > 0) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .argument('<campaign>', 'a campaign or scenario file, or a bundled one such as thesis-coupled')
    .option('--out <dir>', 'where the results go, and are resumed from (default: out/campaign-NAME)')
    .option('--seeds <seeds>', 'a count such as 20, a range such as 5..8, or a list such as 3,7,9');
  addSetFlag(command)
    .option('--fresh', 'fly every case again instead of resuming')
    .option('--redis <url>', `hand the cases to xnav worker processes: ${REDIS_HELP}`);
  addWorkFlags(addFlightFlags(command)).action(fly);
}
