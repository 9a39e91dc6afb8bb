import { groupBy } from '../../core/maps.js';
import { mean, median, quantile } from '../../core/math/statistics.js';
import type { FlownCase, MetricName } from './case.js';
import { type Variant, showSetting } from './plan.js';

/** A case that was tried. One that failed has a `failure` and no figures. */
export interface CaseResult extends Omit<FlownCase, 'kind'> {
  readonly variant: Variant;
  readonly seed: number;
  readonly failure?: string;
}

/**
 * Figures over many cases. Errors are each case's mean position error over its last day.
 * A case that failed counts as infinitely wrong, and JSON writes a figure that this makes infinite as null.
 */
export interface Aggregate {
  readonly cases: number;
  readonly failed: number;
  readonly medianKm: number;
  readonly percentile95Km: number;
  readonly worstKm: number;
  /** A case that failed counts as not under. */
  readonly shareUnder5Km: number;
  readonly shareUnder10Km: number;
  /** The RMS error of all the cases together, over the RMS of their Cramér-Rao bounds. */
  readonly rmsOverBound: number;
  readonly meanNees: number;
  readonly meanNis: number;
  /** Infinite, and so null in JSON, unless most cases end under 10 km. */
  readonly medianUnder10KmAfterS: number;
  readonly medianMeasurements: number;
  readonly meanRejectedShare: number;
}

/** These tell of the schedule and the photons. The others are errors, of which a failed case has the worst. */
const NOT_ERRORS: ReadonlySet<MetricName> = new Set(['boundKm', 'meanNis', 'measurements', 'rejectedShare', 'alarms']);

export function metricOf(results: readonly CaseResult[], name: MetricName): number[] {
  const ifFailed = NOT_ERRORS.has(name) ? undefined : Infinity;
  const values = results.map(({ metrics, failure }) => (failure === undefined ? metrics[name] : ifFailed));
  return values.filter((value) => value !== undefined);
}

export function aggregate(results: readonly CaseResult[]): Aggregate {
  const errorsKm = metricOf(results, 'lastDayMeanKm');
  const shareUnder = (limitKm: number): number => errorsKm.filter((km) => km < limitKm).length / results.length;
  const meanSquare = (name: MetricName): number => mean(metricOf(results, name).map((km) => km * km));
  return {
    cases: results.length,
    failed: results.filter(({ failure }) => failure !== undefined).length,
    medianKm: median(errorsKm),
    percentile95Km: quantile(errorsKm, 0.95),
    worstKm: quantile(errorsKm, 1),
    shareUnder5Km: shareUnder(5),
    shareUnder10Km: shareUnder(10),
    rmsOverBound: Math.sqrt(meanSquare('lastDayRmsKm') / meanSquare('boundKm')),
    meanNees: mean(metricOf(results, 'meanNees')),
    meanNis: mean(metricOf(results, 'meanNis')),
    medianUnder10KmAfterS: median(results.map(({ metrics }) => metrics.under10KmAfterS ?? Infinity)),
    medianMeasurements: median(metricOf(results, 'measurements')),
    meanRejectedShare: mean(metricOf(results, 'rejectedShare')),
  };
}

/** The seeds of each variant. */
export function byVariant(results: readonly CaseResult[]): CaseResult[][] {
  return [...groupBy(results, ({ variant }) => variant).values()];
}

/** The cases that share each value of one key, whatever the other keys are. */
export function byValue(results: readonly CaseResult[], key: string): { value: unknown; results: CaseResult[] }[] {
  const setting = results.filter(({ variant }) => Object.hasOwn(variant.settings, key));
  const groups = groupBy(setting, ({ variant }) => showSetting(variant.settings[key]));
  return [...groups.values()].map((group) => ({ value: group[0].variant.settings[key], results: group }));
}

export function pulsarNames(results: readonly CaseResult[]): string[] {
  return [...new Set(results.flatMap(({ pulsars }) => pulsars.map(({ name }) => name)))];
}
