import type { EventFile, GoodTime } from '../../../core/events/events.js';
import { tidyGoodTimes } from '../../../core/events/good-times.js';
import { InputError, quote } from '../../../core/input/input-error.js';
import { groupBy } from '../../../core/maps.js';
import { canonicalPulsarName, samePulsar } from '../../../core/pulsar/names.js';
import type { Instant } from '../../../core/time/instant.js';
import { type Span, overlapOf, totalLengthS } from '../../../core/time/span.js';
import { formatUtc } from '../../../core/time/utc.js';
import type { Pulsar } from '../../../ground/timing/pulsar.js';
import type { Scenario } from '../../scenario/scenario.js';
import { farCentreOf } from '../../world/far-flight.js';
import { pulsarsOf } from '../../world/pulsars.js';
import { truthOf } from '../../world/truth.js';
import { OrbitTimeMap, type TimeMap, UNMOVED, delayTo } from './onto-orbit.js';
import { Track } from './track.js';

/** A span of mission time on one pulsar. */
export interface Pointing extends Span {
  readonly target: Pulsar;
}

/** Which file plays when. */
export interface EventPlan {
  readonly tracks: readonly Track[];
  /** Ascending, and never overlapping. */
  readonly pointings: readonly Pointing[];
  readonly warnings: readonly string[];
}

export interface PlanOptions {
  /** The pulsar of every file, whatever they say. */
  readonly target?: string;
  readonly startS: number;
}

/** The good times of one file on one pulsar, in mission time. */
interface Claim {
  readonly file: EventFile;
  readonly target: Pulsar;
  readonly map: TimeMap;
  readonly spans: readonly Span[];
}

function targetNames(file: EventFile, scenario: Scenario, options: PlanOptions): Map<string, GoodTime[]> {
  const pulsars = pulsarsOf(scenario);
  return groupBy(file.goodTimes, (span) => {
    const name = options.target ?? span.object ?? file.object ?? (pulsars.length === 1 ? pulsars[0].name : undefined);
    if (name !== undefined) return name;
    throw new InputError(file.name, 'it does not say which pulsar it shows', 'add --target NAME');
  });
}

function timeMapOf({ frame, name }: EventFile, { model }: Pulsar, scenario: Scenario): TimeMap {
  if (frame === 'spacecraft') return UNMOVED;
  if (!scenario.orbit) {
    const problem = `its times are at the ${frame}, and the scenario has no orbit to move them on to`;
    throw new InputError(name, problem, 'add one, as in orbit: { smaKm: 42158 }');
  }
  // A copy of the scenario has an orbit of its own, which may be read far ahead of the scorer's.
  return new OrbitTimeMap(
    delayTo(frame, model, scenario.epoch, farCentreOf(scenario)),
    truthOf({ ...scenario }),
    scenario.durationS,
    scenario.centre,
  );
}

function claimOf(file: EventFile, target: Pulsar, good: readonly Span[], scenario: Scenario, startS: number): Claim {
  const map = timeMapOf(file, target, scenario);
  const offsetS = file.epoch.secondsSince(scenario.epoch);
  const [fromS, toS] = [map.toFileS(startS), map.toFileS(scenario.durationS)];
  const inRunS = (fileS: number): number =>
    fileS <= fromS ? startS : fileS >= toS ? scenario.durationS : map.toMissionS(fileS);
  const spans = good.map((span) => ({ startS: inRunS(offsetS + span.startS), endS: inRunS(offsetS + span.endS) }));
  return { file, target, map, spans: spans.filter((span) => span.endS > span.startS) };
}

/** From the first good time of any file to the last. Barycentred times are up to 500 s from the spacecraft's. */
export function extentOf(files: readonly EventFile[]): { start: Instant; end: Instant } {
  const times = files
    .flatMap(({ epoch, goodTimes }) =>
      [goodTimes.at(0)?.startS, goodTimes.at(-1)?.endS].map((tS) => epoch.plus(tS ?? 0)),
    )
    .sort((a, b) => a.secondsSince(b));
  return { start: times[0], end: times[times.length - 1] };
}

function refuseEmpty(files: readonly EventFile[], scenario: Scenario, startS: number): never {
  const place = files.length === 1 ? files[0].name : `${files[0].name} and the other files`;
  if (files.every(({ goodTimes }) => goodTimes.length === 0)) {
    throw new InputError(place, 'there is no good time at all', 'check the GTI table');
  }
  const { start, end } = extentOf(files);
  const [from, to, runFrom, runTo] = [
    start,
    end,
    scenario.epoch.plus(startS),
    scenario.epoch.plus(scenario.durationS),
  ].map((time) => `${formatUtc(time, 0)}Z`);
  const problem = `no good time, from ${from} to ${to}, falls in the run, from ${runFrom} to ${runTo}`;
  throw new InputError(place, problem, "change the scenario's epoch and duration, or add --fit-epoch");
}

function claimsOf(files: readonly EventFile[], scenario: Scenario, options: PlanOptions, warnings: string[]): Claim[] {
  const pulsars = pulsarsOf(scenario);
  const claims: Claim[] = [];
  const strangers: InputError[] = [];
  for (const file of files) {
    for (const [name, good] of targetNames(file, scenario, options)) {
      const target = pulsars.find((pulsar) => samePulsar(pulsar.name, name));
      const problem = `${quote(canonicalPulsarName(name))} is not among the scenario's pulsars`;
      if (target) claims.push(claimOf(file, target, good, scenario, options.startS));
      else strangers.push(new InputError(file.name, problem, 'add it to them, or name one of them with --target'));
    }
  }
  if (claims.length === 0 && strangers.length > 0) throw strangers[0];
  warnings.push(...strangers.map(({ place, problem }) => `${place}: ${problem}, so its events are left out`));
  return claims;
}

/** One detector sees one pulsar at a time. Files on the same one add up; otherwise the first to start keeps the time. */
export function planEvents(files: readonly EventFile[], scenario: Scenario, options: PlanOptions): EventPlan {
  const warnings = files.flatMap((file) => file.warnings);
  const claims = claimsOf(files, scenario, options, warnings);
  const granted = tidyGoodTimes(
    claims.flatMap(({ spans, target }) => spans.map((span) => ({ ...span, object: target.name }))),
  );
  if (granted.length === 0) refuseEmpty(files, scenario, options.startS);
  const tracks = claims.flatMap(({ file, target, map, spans }) => {
    const kept = overlapOf(
      spans,
      granted.filter(({ object }) => object === target.name),
    );
    const lostS = totalLengthS(spans) - totalLengthS(kept);
    if (lostS > 1)
      warnings.push(`${file.name}: ${Math.round(lostS)} s overlap another pulsar's good times, and are left out`);
    if (spans.length === 0) warnings.push(`${file.name}: none of its good times on ${target.name} falls in the run`);
    return kept.length > 0 ? [new Track(file, kept, map, scenario.epoch)] : [];
  });
  const targets = new Map(claims.map(({ target }) => [target.name, target]));
  const pointings = granted.map(({ startS, endS, object = '' }) => ({
    startS,
    endS,
    target: targets.get(object) as Pulsar,
  }));
  return { tracks, pointings, warnings };
}
