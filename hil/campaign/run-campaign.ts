import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/input/input-error.js';
import { writeAtomically } from '../../core/output/drafts.js';
import { renderPage } from '../../ground/pages/page.js';
import { type GuestChoice, checkGuest, shownFlight } from '../guest/settings.js';
import { portableScenario } from '../scenario/scenario.js';
import type { Campaign } from './campaign.js';
import { type CaseJob, type CaseRunner, caseId } from './case.js';
import { casesCsv } from './cases-csv.js';
import { compare } from './comparison.js';
import { Fingerprinter, buildFingerprint, guestFingerprint, withGuest } from './fingerprint.js';
import { Journal } from './journal.js';
import { type Overrides, type Plan, type SkippedOrbit, type Variant, planCampaign } from './plan.js';
import type { RedisOptions } from './redis/connection.js';
import { campaignPage } from './report/campaign-page.js';
import type { CaseResult } from './results.js';
import { type CampaignSummary, summarise } from './summary.js';
import { ThreadPool } from './thread-pool.js';

export interface CampaignOptions extends Overrides {
  /** The folder for the results, and for the journal that lets the campaign resume. */
  readonly out: string;
  /** By default, one for each core. */
  readonly threads?: number;
  /** Hands the cases to `xnav worker` processes instead of flying them here. */
  readonly redis?: RedisOptions;
  /** Flight software in place of ours. */
  readonly guest?: GuestChoice;
  /** Flies every case again, whatever the journal holds. */
  readonly fresh?: boolean;
  readonly onProgress?: (done: number, total: number) => void;
  readonly onNotice?: (text: string) => void;
}

const SIMULATED_LEVELS = ['measurement', 'photon'];

interface PlannedCase {
  readonly variant: Variant;
  readonly job: CaseJob;
}

function plannedCases({ variants, seeds }: Plan): PlannedCase[] {
  const fingerprints = new Fingerprinter();
  return variants.flatMap((variant) => {
    const { scenario } = variant;
    if (!SIMULATED_LEVELS.includes(scenario.level)) {
      throw new InputError(
        scenario.placeOf(['level']),
        'cases fly side by side, and cannot share hardware',
        'use photon or measurement',
      );
    }
    const fingerprint = fingerprints.of(scenario);
    return seeds.map((seed) => ({ variant, job: { scenario: portableScenario(scenario), fingerprint, seed } }));
  });
}

function forGuest(cases: readonly PlannedCase[], choice: GuestChoice): PlannedCase[] {
  checkGuest(choice);
  const guest = guestFingerprint(choice.flight);
  return cases.map(({ variant, job }) => ({
    variant,
    job: { ...job, guest, fingerprint: withGuest(job.fingerprint, guest) },
  }));
}

async function openRunner(journal: Journal, { redis, threads, guest, onNotice }: CampaignOptions): Promise<CaseRunner> {
  if (!redis) return new ThreadPool(threads ?? availableParallelism(), guest);
  const { openCaseQueue } = await import('./redis/case-queue.js');
  return openCaseQueue(redis, journal.id, onNotice);
}

async function flyMissing(cases: readonly PlannedCase[], journal: Journal, options: CampaignOptions): Promise<void> {
  const jobs = new Map(cases.map(({ job }) => [caseId(job), job]));
  const missing = [...jobs].filter(([id]) => !journal.get(id));
  let done = jobs.size - missing.length;
  if (done > 0) options.onNotice?.(`resuming: ${done} of ${jobs.size} cases are already done`);
  if (missing.length === 0) return;

  const runner = await openRunner(journal, options);
  const queue = missing.values();
  const lane = async (): Promise<void> => {
    for (const [id, job] of queue) {
      await runner.fly(job, (outcome) => journal.add(id, outcome));
      done++;
      options.onProgress?.(done, jobs.size);
    }
  };
  try {
    options.onProgress?.(done, jobs.size);
    await Promise.all(Array.from({ length: runner.capacity }, lane));
  } finally {
    await runner.close();
  }
}

/** In the plan's order, whatever order the cases finished in. `decayed` are the orbits that met the Earth in flight. */
function collect(cases: readonly PlannedCase[], journal: Journal): { results: CaseResult[]; decayed: SkippedOrbit[] } {
  const results: CaseResult[] = [];
  const decayed = new Map<Variant, SkippedOrbit>();
  for (const { variant, job } of cases) {
    const outcome = journal.get(caseId(job));
    const { seed } = job;
    if (outcome?.kind === 'skipped') decayed.set(variant, { settings: variant.settings, reason: outcome.reason });
    else if (outcome?.kind === 'flown') results.push({ variant, seed, ...outcome });
    else results.push({ variant, seed, metrics: {}, pulsars: [], unmet: [], failure: outcome?.reason });
  }
  return { results, decayed: [...decayed.values()] };
}

function flightOf({ flight }: GuestChoice, results: readonly CaseResult[]): CampaignSummary['flight'] {
  const command = shownFlight(flight);
  return { name: results.find(({ guestName }) => guestName)?.guestName ?? command, command };
}

/** When bad input stopped every case, that is the one thing to report. */
function refuseIfAllBad(name: string, cases: readonly PlannedCase[], journal: Journal): void {
  const outcomes = cases.map(({ job }) => journal.get(caseId(job)));
  const bad = outcomes.flatMap((outcome) => (outcome?.kind === 'failed' && outcome.isBadInput ? [outcome.reason] : []));
  if (bad.length > 0 && bad.length === cases.length) throw new InputError(name, 'no case could be flown', bad[0]);
}

/** Runs repeat digit for digit, so flying a case again here gives the files of the very run that was scored. */
async function writeRunReports(cases: readonly PlannedCase[], options: CampaignOptions): Promise<Map<Variant, string>> {
  const pool = new ThreadPool(options.threads ?? availableParallelism(), options.guest);
  const written = cases.map(async ({ variant, job }, i) => {
    const folder = `run-${i + 1}`;
    const outcome = await pool.run({ job, out: join(options.out, folder) });
    return outcome.kind === 'flown' ? [[variant, `${folder}/report.html`] as const] : [];
  });
  return new Map((await Promise.all(written).finally(() => pool.close())).flat());
}

/** Flies whichever cases the journal lacks, then writes `cases.csv`, `campaign.json` and `report.html`. */
export async function runCampaign(campaign: Campaign, options: CampaignOptions): Promise<CampaignSummary> {
  const { out, guest, onNotice } = options;
  const plan = planCampaign(campaign, options);
  const ourCases = plannedCases(plan);
  const cases = guest ? forGuest(ourCases, guest) : ourCases;
  const baseline = guest && campaign.compare ? ourCases : [];
  if (cases.length === 0)
    throw new InputError(campaign.name, `every orbit hits the Earth (${plan.skipped[0].reason})`, 'raise them');
  mkdirSync(out, { recursive: true });
  const journal = new Journal(join(out, 'journal.jsonl'), buildFingerprint(), options.fresh ?? false);
  if (journal.wasStale) onNotice?.('starting again: the results in this folder came from another build of xnav');
  await flyMissing([...cases, ...baseline], journal, options);
  // No fingerprint sees all that a guest is made of, so its results serve only to finish an interrupted campaign.
  if (guest) journal.forget(new Set(cases.map(({ job }) => caseId(job))));
  refuseIfAllBad(campaign.name, cases, journal);

  const { results, decayed } = collect(cases, journal);
  const ours = guest ? collect(baseline, journal).results : results;
  const summary: CampaignSummary = {
    ...summarise(campaign.name, { ...plan, skipped: [...plan.skipped, ...decayed] }, results),
    ...(guest && { flight: flightOf(guest, results) }),
    ...(campaign.compare && { comparison: compare(ours, guest && results) }),
  };
  writeAtomically(join(out, 'cases.csv'), casesCsv(plan.keys, results));
  writeAtomically(join(out, 'campaign.json'), `${JSON.stringify(summary, undefined, 2)}\n`);
  const firstSeeds = campaign.runReports ? cases.filter(({ job }) => job.seed === plan.seeds[0]) : [];
  const runReports = await writeRunReports(firstSeeds, options);
  writeAtomically(
    join(out, 'report.html'),
    renderPage(campaignPage(campaign.description, summary, results, runReports)),
  );
  return summary;
}
