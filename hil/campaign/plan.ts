import { InputError } from '../../core/input/input-error.js';
import { type KeplerElements, stateToKepler } from '../../core/orbit/kepler.js';
import { OrbitBelowSurface } from '../scenario/orbit-check.js';
import { type Scenario, withSettings } from '../scenario/scenario.js';
import { truthOf } from '../world/truth.js';
import type { Campaign } from './campaign.js';
import { type Changes, MAX_CASES, MAX_COMBINATIONS, valuesOf } from './settings.js';

/** What the command line may change. A key in `set` that the campaign sweeps is held at that value. */
export interface Overrides {
  readonly set?: Changes;
  readonly seeds?: readonly number[];
}

/** One combination of the keys that vary. It is flown once for each seed. */
export interface Variant {
  readonly settings: Changes;
  readonly scenario: Scenario;
  /** At the epoch. */
  readonly elements: KeplerElements;
}

export interface SkippedOrbit {
  readonly settings: Changes;
  readonly reason: string;
}

export interface Plan {
  /** The keys that vary. */
  readonly keys: readonly string[];
  /** What is changed in every case. */
  readonly set: Changes;
  readonly seeds: readonly number[];
  readonly variants: readonly Variant[];
  readonly skipped: readonly SkippedOrbit[];
}

interface Change {
  readonly key: string;
  readonly value: unknown;
  /** Where the user wrote it. */
  readonly place: () => string;
}

function listChanges(changes: Changes, placeOf: (key: string) => string): Change[] {
  return Object.entries(changes).map(([key, value]) => ({ key, value, place: () => placeOf(key) }));
}

function asObject(changes: readonly Change[]): Changes {
  return Object.fromEntries(changes.map(({ key, value }) => [key, value]));
}

/** Each axis is a list of alternatives, and each alternative a list of changes. */
function axesOf({ cases, sweep, placeOf }: Campaign, held: Changes): Change[][][] {
  const axes = [
    cases.map((changes, i) => listChanges(changes, (key) => placeOf(['cases', i, key]))),
    ...Object.entries(sweep).map(([key, values]) =>
      valuesOf(values).map((value) => listChanges({ [key]: value }, () => placeOf(['sweep', key]))),
    ),
  ];
  return axes.map((alternatives) => {
    const free = alternatives.map((changes) => changes.filter(({ key }) => !Object.hasOwn(held, key)));
    return [...new Map(free.map((changes) => [JSON.stringify(asObject(changes)), changes])).values()];
  });
}

function refuseTooMany(axes: readonly Change[][][], seedCount: number, place: string): void {
  const refuseAbove = (count: number, limit: number, what: string): void => {
    if (count > limit)
      throw new InputError(place, `that makes ${count} ${what}, above the limit of ${limit}`, 'split the campaign');
  };
  const combinations = axes.reduce((product, axis) => product * axis.length, 1);
  refuseAbove(combinations, MAX_COMBINATIONS, 'combinations');
  refuseAbove(combinations * seedCount, MAX_CASES, 'cases');
}

/** Applies changes, and blames a mistake on the line or flag that made it. */
function changed(base: Scenario, changes: readonly Change[]): Scenario {
  try {
    return withSettings(base, asObject(changes));
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof OrbitBelowSurface) throw error;
    const faulty = `${error.place.slice(error.place.lastIndexOf(': ') + 2).replace(/\[(\d+)\]/g, '.$1')}.`;
    const culprit = changes.findLast(({ key }) => faulty.startsWith(`${key}.`) || `${key}.`.startsWith(faulty));
    throw culprit ? new InputError(culprit.place(), error.problem, error.cure) : error;
  }
}

/** As written, where they are written: an AOP of 360° stays 360°, even on a circular orbit. */
function startElements(scenario: Scenario): KeplerElements {
  if (scenario.orbit && 'smaKm' in scenario.orbit) return scenario.orbit;
  // A copy, so that the plan does not keep an orbit file in memory for every variant.
  return stateToKepler(truthOf({ ...scenario }).stateAt(0), scenario.centre);
}

/** Every combination that a campaign asks for, each checked before any is flown. */
export function planCampaign(campaign: Campaign, { set: held = {}, seeds: askedSeeds }: Overrides = {}): Plan {
  const fixed = listChanges(campaign.set, (key) => campaign.placeOf(['set', key]));
  const overriding = listChanges(held, (key) => `--set ${key}`);
  const axes = axesOf(campaign, held);
  const seedChange = [...fixed, ...axes.flat(2), ...overriding].find(({ key }) => key.toLowerCase() === 'seed');
  if (seedChange) throw new InputError(seedChange.place(), 'a campaign sets the seed itself', 'use seeds, or --seeds');

  const seeds = [...new Set(askedSeeds ?? campaign.seeds ?? [campaign.scenario.seed])];
  refuseTooMany(axes, seeds.length, campaign.placeOf(['sweep']));

  const combinations = axes.reduce((sofar, axis) =>
    sofar.flatMap((earlier) => axis.map((changes) => [...earlier, ...changes])),
  );
  const variants: Variant[] = [];
  const skipped: SkippedOrbit[] = [];
  for (const changes of combinations) {
    const settings = asObject(changes);
    try {
      const scenario = changed(campaign.scenario, [...fixed, ...changes, ...overriding]);
      variants.push({ settings, scenario, elements: startElements(scenario) });
    } catch (error) {
      if (!(error instanceof OrbitBelowSurface)) throw error;
      skipped.push({ settings, reason: error.problem });
    }
  }
  const keys = [...new Set(axes.flat(2).map(({ key }) => key))];
  return { keys, set: asObject([...fixed, ...overriding]), seeds, variants, skipped };
}

export function showSetting(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** `orbit.smaKm=6678 orbit.ecc=0.3`, as `--set` would take them. */
export function showSettings(settings: Changes): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key}=${showSetting(value)}`)
    .join(' ');
}
