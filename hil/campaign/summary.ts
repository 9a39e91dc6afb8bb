import type { Comparison } from './comparison.js';
import type { Plan, SkippedOrbit } from './plan.js';
import { type Aggregate, type CaseResult, aggregate, byValue, byVariant } from './results.js';
import type { Changes } from './settings.js';

const CAMPAIGN_SUMMARY_VERSION = 1;

export interface CaseProblem {
  readonly settings: Changes;
  readonly seed: number;
  readonly reason: string;
}

/** What `campaign.json` holds. Nothing in it depends on how the work was split. */
export interface CampaignSummary extends Aggregate {
  readonly version: typeof CAMPAIGN_SUMMARY_VERSION;
  readonly campaign: string;
  /** Flight software that flew in place of ours. All figures but the comparison's `xnav` are then its own. */
  readonly flight?: { readonly name: string; readonly command: string };
  readonly comparison?: readonly Comparison[];
  readonly set: Changes;
  readonly seeds: readonly number[];
  /** For each combination of settings, over its seeds. */
  readonly variants: readonly ({ readonly settings: Changes } & Aggregate)[];
  /** For each value of each key that varies. */
  readonly byKey: Record<string, readonly ({ readonly value: unknown } & Aggregate)[]>;
  readonly skipped: readonly SkippedOrbit[];
  /** Cases that could not be flown, or that missed an expectation of their scenario. */
  readonly problems: readonly CaseProblem[];
}

function problemOf({ variant: { settings }, seed, failure, unmet }: CaseResult): CaseProblem[] {
  const reason = failure ?? (unmet.length > 0 ? `did not meet: ${unmet.join('; ')}` : undefined);
  return reason === undefined ? [] : [{ settings, seed, reason }];
}

export function summarise(
  name: string,
  { keys, set, seeds, skipped }: Plan,
  results: readonly CaseResult[],
): CampaignSummary {
  const acrossKey = (key: string): CampaignSummary['byKey'][string] =>
    byValue(results, key).map((group) => ({ value: group.value, ...aggregate(group.results) }));
  return {
    version: CAMPAIGN_SUMMARY_VERSION,
    campaign: name,
    set,
    seeds,
    ...aggregate(results),
    variants: byVariant(results).map((group) => ({ settings: group[0].variant.settings, ...aggregate(group) })),
    byKey: Object.fromEntries(keys.map((key) => [key, acrossKey(key)])),
    skipped,
    problems: results.flatMap(problemOf),
  };
}
