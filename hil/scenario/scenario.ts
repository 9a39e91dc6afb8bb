import { basename, dirname, extname, resolve } from 'node:path';
import { resolveKernel } from '../../core/ephemeris/kernels.js';
import { type EpochScale, epochScaleOf } from '../../core/ephemeris/tdb.js';
import type { ForceSettings, WrittenForces } from '../../core/forces/settings.js';
import { isPath } from '../../core/input/path-or-name.js';
import { type PlaceOf, formatKey, respellSettings } from '../../core/input/settings.js';
import { type YamlFile, readYaml } from '../../core/input/yaml.js';
import { formatUtc } from '../../core/time/utc.js';
import type { PulsarSpec } from '../../ground/timing/pulsar.js';
import { bundledScenarioPath } from './bundled-scenarios.js';
import { checkScenario } from './checks.js';
import { resolveForces } from './forces.js';
import { type EstimateSettings, type Located, type OrbitSettings, withPathsFrom } from './orbit-settings.js';
import { usualTickS } from './pace.js';
import { type ScenarioSettings, meansNow, scenarioSchema } from './schema.js';
import type { SkySpec } from './sky-settings.js';

type Written = Record<string, unknown>;

/** A scenario as plain JSON, for another process or thread. */
export interface PortableScenario {
  readonly name: string;
  /** The folder that its paths start from. */
  readonly baseDir: string;
  /** The settings as they were written, with `epoch: now` fixed and no defaults filled in. */
  readonly written: Written;
}

/** Checked settings, with every default filled in and every path absolute. */
export interface Scenario
  extends Omit<ScenarioSettings, 'duration' | 'tick' | 'pulsars' | 'forces' | 'orbit' | 'estimate'>, PortableScenario {
  /** Whether the file said `epoch: now`. */
  readonly startsNow: boolean;
  /** That of the epoch as it was written, and so of the run's OEM files. Mission seconds are TT in either case. */
  readonly epochScale: EpochScale;
  readonly durationS: number;
  readonly tickS: number;
  readonly orbit?: Located<OrbitSettings>;
  readonly estimate: Located<EstimateSettings>;
  readonly pulsars: readonly (string | (PulsarSpec & SkySpec))[];
  readonly forces: ForceSettings;
  readonly filterForces: ForceSettings;
  readonly placeOf: PlaceOf;
}

function resolvePulsar(pulsar: ScenarioSettings['pulsars'][number], baseDir: string): Scenario['pulsars'][number] {
  if (typeof pulsar === 'string') return /\.(par|eph|gro|txt)$|[/\\]/i.test(pulsar) ? resolve(baseDir, pulsar) : pulsar;
  const [par, polyco, profile] = [pulsar.par, pulsar.polyco, pulsar.profile].map(
    (path) => path && resolve(baseDir, path),
  );
  const sky = (['truePar', 'trueProfile'] as const).flatMap((key) => {
    const path = pulsar[key];
    return path ? [[key, resolve(baseDir, path)] as const] : [];
  });
  return { ...pulsar, name: pulsar.name, par, polyco, profile, ...Object.fromEntries(sky) };
}

export function scenarioFromYaml({ value, placeOf }: YamlFile, baseDir: string, name: string): Scenario {
  const checked = respellSettings(value, scenarioSchema, placeOf);
  const { duration, tick, orbit, ...settings } = checked.settings;
  const written = checked.written as Written;
  const startsNow = meansNow(written.epoch);
  if (startsNow) written.epoch = `${formatUtc(settings.epoch)}Z`;
  const resolved = (key: string, given: WrittenForces): ForceSettings =>
    resolveForces(given, settings.centre, baseDir, (path) => placeOf([key, ...path]));
  const forces = resolved('forces', settings.forces);
  const scenario: Scenario = {
    ...settings,
    name,
    baseDir: resolve(baseDir),
    written,
    placeOf,
    startsNow,
    epochScale: epochScaleOf(String(written.epoch)),
    durationS: duration,
    tickS: tick ?? usualTickS(settings, duration),
    orbit: orbit && withPathsFrom(baseDir, orbit),
    estimate: withPathsFrom(baseDir, settings.estimate),
    pulsars: settings.pulsars.map((pulsar) => resolvePulsar(pulsar, baseDir)),
    forces,
    filterForces: settings.filterForces ? resolved('filterForces', settings.filterForces) : forces,
    ephemeris: settings.ephemeris && resolveKernel(settings.ephemeris, baseDir),
  };
  checkScenario(scenario);
  return scenario;
}

/** From an object with a scenario file's keys. */
export function scenarioFrom(settings: unknown, baseDir: string = '.', name: string = 'scenario'): Scenario {
  const placeOf: PlaceOf = (path) => [name, formatKey(path)].filter(Boolean).join(': ');
  return scenarioFromYaml({ value: settings, placeOf }, baseDir, name);
}

/** The file of that path if there is one, otherwise the bundled scenario of that name. */
export function scenarioPath(nameOrPath: string): string {
  return isPath(nameOrPath) ? nameOrPath : bundledScenarioPath(nameOrPath);
}

export function loadScenario(nameOrPath: string): Scenario {
  const path = scenarioPath(nameOrPath);
  return scenarioFromYaml(readYaml(path), dirname(path), basename(path, extname(path)));
}

export function portableScenario({ name, baseDir, written }: Scenario): PortableScenario {
  return { name, baseDir, written };
}

export function reviveScenario({ name, baseDir, written }: PortableScenario): Scenario {
  return scenarioFrom(written, baseDir, name);
}

function withValue(holder: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(holder) && /^\d+$/.test(key) && Number(key) < holder.length) {
    return holder.with(Number(key), withValue(holder[Number(key)], rest, value));
  }
  const old = (typeof holder === 'object' ? { ...holder } : {}) as Written;
  return { ...old, [key]: withValue(Object.hasOwn(old, key) ? old[key] : undefined, rest, value) };
}

/** The same scenario with some keys changed, as in `{ 'orbit.smaKm': 7000, seed: 3 }`, and checked again. */
export function withSettings(scenario: Scenario, changes: Record<string, unknown>): Scenario {
  const value = Object.entries(changes).reduce<unknown>(
    (written, [key, change]) => withValue(written, key.split('.'), change),
    scenario.written,
  );
  const placeOf: PlaceOf = (path) => {
    const key = path.join('.');
    const isChanged = Object.keys(changes).some(
      (changed) => `${changed}.`.startsWith(`${key}.`) || key.startsWith(`${changed}.`),
    );
    return isChanged ? `${scenario.name}: ${formatKey(path)}` : scenario.placeOf(path);
  };
  return scenarioFromYaml({ value, placeOf }, scenario.baseDir, scenario.name);
}
