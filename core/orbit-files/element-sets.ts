// Mean elements for SGP4, from whichever format, as an orbit.
import { createRequire } from 'node:module';
import type { OMMJsonObject, SatRec } from 'satellite.js';
import { DAY_S } from '../constants.js';
import { type ToIcrf, toIcrfFrom } from '../frames/orbit-frames.js';
import { InputError, quote } from '../input/input-error.js';
import { parseNumber } from '../input/text.js';
import { bracketEdge, countBefore } from '../math/search.js';
import { norm } from '../math/vec3.js';
import type { BoundedTrajectory } from '../orbit/trajectory.js';
import type { Instant } from '../time/instant.js';
import { parseUtc } from '../time/parse-time.js';
import type { Span } from '../time/span.js';
import { formatUtc } from '../time/utc.js';
import { Orbit } from './orbit.js';
import { ORBIT_LIMITS, type OrbitOptions } from './state-rows.js';

/** One set, under the keys of a CCSDS orbit mean-elements message (OMM). */
export interface ElementSet {
  readonly place: string;
  readonly fields: ReadonlyMap<string, string>;
}

/** Each element's range, in revolutions a day, degrees and inverse Earth radii. */
const RANGES = {
  MEAN_MOTION: [0.01, 18],
  ECCENTRICITY: [0, 0.9999999],
  INCLINATION: [0, 180],
  RA_OF_ASC_NODE: [-360, 360],
  ARG_OF_PERICENTER: [-360, 360],
  MEAN_ANOMALY: [-360, 360],
  BSTAR: [-100, 100],
};
/** What a set must say, if it says anything. Type 4 is SGP4-XP, whose elements mean something else. */
const EXPECTED = {
  CENTER_NAME: /^EARTH$/i,
  REF_FRAME: /^TEME/i,
  TIME_SYSTEM: /^UTC$/i,
  MEAN_ELEMENT_THEORY: /^(SGP\/)?S[GD]P4$|^TLE$/i,
  EPHEMERIS_TYPE: /^[023](\.0*)?$|^S[GD]P4$/i,
};
/** How far from its epoch a set is used in silence, and at all. */
const FRESH_S = 7 * DAY_S;
const REACH_S = 400 * DAY_S;

type Sgp4Library = typeof import('satellite.js');

/** Loaded on demand, since most runs read no element set and it takes 50 ms. */
function sgp4Library(): Sgp4Library {
  return createRequire(import.meta.url)('satellite.js') as Sgp4Library;
}

function initialise({ place, fields }: ElementSet, library: Sgp4Library): { epoch: Instant; record: SatRec } {
  for (const [key, expected] of Object.entries(EXPECTED)) {
    const text = fields.get(key);
    if (!text || expected.test(text)) continue;
    const cure = 'give SGP4 elements about the Earth, in TEME and UTC, or export the orbit as an OEM';
    throw new InputError(place, `${key} ${quote(text)} is not supported`, cure);
  }
  const required = (key: string): string => {
    const text = fields.get(key);
    if (!text) throw new InputError(place, `the element set lacks ${key}`, 'give a whole set of SGP4 elements');
    return text;
  };
  const elements = Object.entries(RANGES).map(([key, [least, most]]) => {
    const value = parseNumber(required(key).replace(',', '.')) ?? NaN;
    if (value >= least && value <= most) return [key, value];
    throw new InputError(place, `${key} is ${quote(required(key))}`, `give a number from ${least} to ${most}`);
  });
  const epoch = parseUtc(required('EPOCH'), place);
  // SGP4 makes no use of the mean motion's derivatives.
  const rest = { EPOCH: formatUtc(epoch, 6), NORAD_CAT_ID: 0, MEAN_MOTION_DOT: 0, MEAN_MOTION_DDOT: 0 };
  const record = library.json2satrec({ ...Object.fromEntries(elements), ...rest } as OMMJsonObject);
  if (library.sgp4(record, 0)) return { epoch, record };
  throw new InputError(place, 'SGP4 finds no orbit with these elements', 'check that its perigee is above the ground');
}

/** SGP4 with the WGS-72 constants, turned from TEME. Of several sets, the one nearest in time holds. */
class Sgp4Trajectory implements BoundedTrajectory {
  readonly epoch: Instant;
  readonly startS: number;
  readonly endS: number;
  private readonly library = sgp4Library();
  private readonly sets: readonly { readonly epochS: number; readonly record: SatRec }[];
  /** Where each set gives way to the next. */
  private readonly changesS: Float64Array;
  private readonly toIcrf: ToIcrf;

  constructor(
    readonly source: string,
    given: readonly ElementSet[],
  ) {
    const ready = given.map((set) => initialise(set, this.library)).sort((a, b) => a.epoch.secondsSince(b.epoch));
    this.epoch = ready[0].epoch;
    // A set that is issued again for the same epoch replaces the earlier one.
    const byEpoch = new Map(ready.map(({ epoch, record }) => [epoch.secondsSince(this.epoch), record]));
    const sets = (this.sets = [...byEpoch].map(([epochS, record]) => ({ epochS, record })));
    this.changesS = Float64Array.from(sets.slice(1), ({ epochS }, i) => (sets[i].epochS + epochS) / 2);
    this.toIcrf = toIcrfFrom('TEME', this.epoch);
    this.startS = this.reachS(0, -1);
    this.endS = this.reachS(sets[sets.length - 1].epochS, 1);
  }

  knownStateAt(tS: number, out: Float64Array): Float64Array | undefined {
    const teme = tS >= this.startS && tS <= this.endS ? this.temeAt(tS) : undefined;
    if (!teme) return undefined;
    const { positionKm, velocityKmS = [] } = this.toIcrf(tS, teme.positionKm, teme.velocityKmS);
    out.set(positionKm);
    out.set(velocityKmS, 3);
    return out;
  }

  coveredSpans(): Span[] {
    return [{ startS: this.startS, endS: this.endS }];
  }

  whyUnknown(tS: number): string {
    const { epochS } = this.setAt(tS);
    const set = `the element set of ${formatUtc(this.epoch.plus(epochS), 0)}Z`;
    return Math.abs(tS - epochS) > REACH_S ? `${set} is over a year away` : `by ${set}, the orbit has decayed`;
  }

  warningsFor(startS: number, endS: number): string[] {
    const changesS = this.changesS.filter((tS) => tS > startS && tS < endS);
    const ageS = [startS, ...changesS, endS].reduce(
      (most, tS) => Math.max(most, Math.abs(tS - this.setAt(tS).epochS)),
      0,
    );
    return [
      ageS > FRESH_S &&
        `${this.source}: an element set is used ${Math.round(ageS / DAY_S)} days from its epoch, and strays from the real orbit by kilometres a day; give one nearer in time`,
      changesS.length > 0 &&
        `${this.source}: ${changesS.length + 1} element sets are used in turn, and the orbit jumps from each to the next; keep one for a smooth orbit`,
    ].filter((warning) => typeof warning === 'string');
  }

  private setAt(tS: number): (typeof this.sets)[number] {
    return this.sets[countBefore(this.changesS, tS)];
  }

  private temeAt(tS: number): { positionKm: number[]; velocityKmS: number[] } | undefined {
    const { epochS, record } = this.setAt(tS);
    const state = this.library.sgp4(record, (tS - epochS) / 60);
    if (!state) return undefined;
    const [positionKm, velocityKmS] = [state.position, state.velocity].map(({ x, y, z }) => [x, y, z]);
    return Number.isFinite(norm(positionKm) + norm(velocityKmS)) ? { positionKm, velocityKmS } : undefined;
  }

  /** Up to the first failure: long after an orbit has decayed, SGP4's polynomials give numbers again. */
  private reachS(epochS: number, direction: -1 | 1): number {
    const flies = (tS: number): boolean => this.temeAt(tS) !== undefined;
    for (let awayS = DAY_S; awayS <= REACH_S; awayS += DAY_S) {
      const tS = epochS + direction * awayS;
      if (!flies(tS)) return bracketEdge(flies, tS - direction * DAY_S, tS, 1).inside;
    }
    return epochS + direction * REACH_S;
  }
}

export function orbitOfElementSets(sets: readonly ElementSet[], source: string, { frame }: OrbitOptions): Orbit {
  if (sets.length === 0) throw new InputError(source, 'it holds no element set', 'check that it is whole');
  if (sets.length > ORBIT_LIMITS.segments)
    throw new InputError(source, `it holds over ${ORBIT_LIMITS.segments} element sets`, 'keep those that are needed');
  if (frame && frame !== 'TEME')
    throw new InputError(source, `element sets are always in TEME, not ${frame}`, 'do not state a frame');
  const nameOf = ({ fields }: ElementSet): string =>
    fields.get('NORAD_CAT_ID') || fields.get('OBJECT_ID') || (fields.get('OBJECT_NAME') ?? '');
  const satellites = [...new Set(sets.map(nameOf))];
  if (satellites.length > 1) {
    const problem = `it holds ${satellites.length} satellites, such as ${satellites.slice(0, 2).map(quote).join(' and ')}`;
    throw new InputError(source, problem, "copy your spacecraft's element sets to a file of their own");
  }
  return new Orbit([{ trajectory: new Sgp4Trajectory(source, sets), origin: 'earth', timeScale: 'UTC', warnings: [] }]);
}
