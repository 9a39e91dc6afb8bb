import { mean } from '../../core/math/statistics.js';
import type { Variant } from './plan.js';
import { type Aggregate, type CaseResult, aggregate, byVariant, metricOf } from './results.js';
import type { Changes } from './settings.js';

export interface Standing extends Aggregate {
  /** Over the last day, of all the seeds together. */
  readonly rmsKm: number;
  /** Each flight software has its own, since the bound is for the pulsars that it chose to observe. */
  readonly boundKm: number;
}

/** One combination of settings, flown with the same seeds by our flight software and by a guest. */
export interface Comparison {
  readonly settings: Changes;
  readonly xnav: Standing;
  readonly flight?: Standing;
}

function standingOf(results: readonly CaseResult[]): Standing {
  const rms = (values: number[]): number => Math.sqrt(mean(values.map((value) => value * value)));
  return {
    ...aggregate(results),
    rmsKm: rms(metricOf(results, 'lastDayRmsKm')),
    boundKm: rms(metricOf(results, 'boundKm')),
  };
}

export function compare(ours: readonly CaseResult[], guest: readonly CaseResult[] = []): Comparison[] {
  const theirs = new Map<Variant, Standing>(byVariant(guest).map((group) => [group[0].variant, standingOf(group)]));
  return byVariant(ours).map((group) => {
    const [{ variant }] = group;
    return { settings: variant.settings, xnav: standingOf(group), flight: theirs.get(variant) };
  });
}
