import type { PortableScenario } from '../scenario/scenario.js';
import { describeMissing } from '../score/expectations.js';
import type { Summary } from '../score/summary.js';

/** One scenario and one seed, as plain JSON for a thread or another machine. */
export interface CaseJob {
  readonly scenario: PortableScenario;
  readonly fingerprint: string;
  readonly seed: number;
  /** The fingerprint of a guest that is to fly it. Never its command: a worker runs only what its own user names. */
  readonly guest?: string;
}

/** What a campaign keeps of a run, in the order of `cases.csv`. Errors and NEES are over the last day. */
const METRICS = {
  lastDayMeanKm: (run) => run.lastDayMeanKm,
  lastDayRmsKm: (run) => run.lastDay?.positionKm.rms,
  lastDayMaxKm: (run) => run.lastDay?.positionKm.max,
  lastDay3SigmaKm: (run) => run.lastDay?.positionKm.mean3Sigma,
  velocityErrorKmS: (run) => run.lastDay?.velocityKmS.mean,
  smaErrorKm: (run) => run.lastDay?.smaKm.mean,
  radialErrorKm: (run) => run.lastDay?.radialKm.mean,
  inTrackErrorKm: (run) => run.lastDay?.inTrackKm.mean,
  crossTrackErrorKm: (run) => run.lastDay?.crossTrackKm.mean,
  boundKm: (run) => run.bound?.lastDayRmsKm,
  errorOverBound: (run) => run.bound?.errorOverBound,
  meanNees: (run) => run.consistency.meanNees,
  meanNis: (run) => run.consistency.meanNis,
  under10KmAfterS: (run) => run.under10KmAfterS,
  measurements: (run) => run.measurements.made,
  rejectedShare: (run) => run.measurements.rejectedShare,
  alarms: (run) => run.alarms,
} satisfies Record<string, (run: Summary) => number | undefined>;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];
/** A guest need not send one. */
const OF_COVARIANCE: readonly MetricName[] = ['lastDay3SigmaKm', 'meanNees'];

export const PULSAR_METRIC_NAMES = ['meanUnbrokenVisibilityS', 'visibilityPerOrbitS'] as const;
export type PulsarMetricName = (typeof PULSAR_METRIC_NAMES)[number];

export interface FlownCase {
  readonly kind: 'flown';
  /** A figure that the run did not have is left out. */
  readonly metrics: Partial<Record<MetricName, number>>;
  readonly pulsars: readonly ({ readonly name: string } & Record<PulsarMetricName, number>)[];
  /** The scenario's expectations that were not met. */
  readonly unmet: readonly string[];
  /** What a guest calls itself. */
  readonly guestName?: string;
}

/** It is the same after a round trip through JSON, so it does not matter where a case was flown. */
export type CaseOutcome =
  | FlownCase
  | { readonly kind: 'skipped'; readonly reason: string }
  | { readonly kind: 'failed'; readonly reason: string; readonly isBadInput: boolean };

/** Somewhere that cases can be flown. */
export interface CaseRunner {
  /** How many cases to hand it at once. */
  readonly capacity: number;
  /** @param keep called with the outcome before the runner forgets it */
  fly(job: CaseJob, keep: (outcome: CaseOutcome) => void): Promise<void>;
  close(): Promise<void>;
}

export function caseId({ fingerprint, seed }: CaseJob): string {
  return `${fingerprint}-${seed}`;
}

/** A run that gives no sound figure for its last day has failed, and must not just drop out of the averages. */
export function outcomeOf(run: Summary): CaseOutcome {
  const failed = (reason: string): CaseOutcome => ({ kind: 'failed', reason, isBadInput: false });
  if (run.missingEstimates?.inLastDay) return failed(describeMissing(run.missingEstimates));
  if (run.lastDayMeanKm === undefined) return failed('no estimate could be scored');
  const statesNoCovariance = run.flight && Number.isNaN(run.final?.sigmaKm);
  const names = METRIC_NAMES.filter((name) => !(statesNoCovariance && OF_COVARIANCE.includes(name)));
  const metrics = names.map((name) => [name, METRICS[name](run)] as const);
  const unsound = metrics.find(([, value]) => value !== undefined && !Number.isFinite(value));
  if (unsound) return failed(`its ${unsound[0]} is ${unsound[1]}`);
  return {
    kind: 'flown',
    ...(run.flight && { guestName: run.flight.name }),
    metrics: Object.fromEntries(metrics.filter(([, value]) => value !== undefined)),
    pulsars: run.pulsars.map(({ name, meanUnbrokenVisibilityS, visibilityPerOrbitS }) => ({
      name,
      meanUnbrokenVisibilityS,
      visibilityPerOrbitS,
    })),
    unmet: run.expectations.filter(({ passed }) => !passed).map(({ name }) => name),
  };
}
