import { EARTH_GM_KM3_S2 } from '../constants.js';
import { InputError } from '../input/input-error.js';
import type { Instant } from '../time/instant.js';
import { type Span, unionOf } from '../time/span.js';
import { formatUtc } from '../time/utc.js';
import { type OrbitRow, SampledSegment, smoothRuns } from './sampled-segment.js';

/** A spacecraft's state (km and km/s, GCRF) against TT seconds since `epoch`. */
export interface Trajectory {
  readonly epoch: Instant;
  /** Rises when the way ahead is planned anew, so that what was worked out from it can be dropped. */
  readonly revision?: number;
  stateAt(tS: number, out?: Float64Array): Float64Array;
}

/** States that are known at some times only. */
export interface BoundedTrajectory {
  /** The file's name, for messages. */
  readonly source: string;
  readonly epoch: Instant;
  readonly startS: number;
  readonly endS: number;
  /** Undefined where there is none. */
  knownStateAt(tS: number, out: Float64Array): Float64Array | undefined;
  /** Ascending, and never overlapping. */
  coveredSpans(): Span[];
  /** Completes "there is no state for this time:". */
  whyUnknown(tS: number): string;
  /** What the user should know about its use between these times. */
  warningsFor?(startS: number, endS: number): string[];
}

/** Enough for the polynomial, and to tell the usual spacing. */
const BRIDGE_ROWS = 8;

/** Rows that may be interpolated together, in any order and with any repeats. */
export interface OrbitSegment {
  readonly rows: readonly OrbitRow[];
  readonly usableFromS?: number;
  readonly usableToS?: number;
}

/** A trajectory from the rows of an orbit file. Where segments overlap, the later one in the list holds. */
export class SampledTrajectory implements BoundedTrajectory {
  readonly startS: number;
  readonly endS: number;
  private readonly latestFirst: SampledSegment[];

  /** @param gmKm3S2 that of the centre, which tells how far apart rows may be */
  constructor(
    readonly source: string,
    readonly epoch: Instant,
    segments: readonly OrbitSegment[],
    private readonly gmKm3S2: number = EARTH_GM_KM3_S2,
  ) {
    this.latestFirst = segments
      .flatMap(({ rows, usableFromS, usableToS }) =>
        smoothRuns(rows).map((run) => new SampledSegment(run, gmKm3S2, usableFromS, usableToS)),
      )
      .filter(({ startS, endS }) => startS <= endS)
      .reverse();
    if (this.latestFirst.length === 0)
      throw new InputError(source, 'it holds no usable states', 'check that it is a whole orbit file');
    this.startS = this.latestFirst.reduce((least, { startS }) => Math.min(least, startS), Infinity);
    this.endS = this.latestFirst.reduce((most, { endS }) => Math.max(most, endS), -Infinity);
  }

  knownStateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array | undefined {
    for (const segment of this.latestFirst) if (segment.spans(tS) && segment.stateAt(tS, out)) return out;
    return undefined;
  }

  coveredSpans(): Span[] {
    return unionOf(this.latestFirst.flatMap((segment) => segment.coveredSpans()));
  }

  /** The states between this one's last row and the first row of a later one, unless that step is a gap. */
  bridgeTo(later: SampledTrajectory): SampledTrajectory | undefined {
    const offsetS = later.epoch.secondsSince(this.epoch);
    const before = this.latestFirst.find(({ endS }) => endS === this.endS)?.rows.slice(-BRIDGE_ROWS) ?? [];
    const after = later.latestFirst.find(({ startS }) => startS === later.startS)?.rows.slice(0, BRIDGE_ROWS) ?? [];
    const [usableFromS, usableToS] = [before[before.length - 1].tS, after[0].tS + offsetS];
    const isCutShort = usableFromS > this.endS || after[0].tS < later.startS;
    if (isCutShort || usableToS <= this.endS) return undefined;
    const rows = [...before, ...after.map((row) => ({ ...row, tS: row.tS + offsetS }))];
    return new SampledTrajectory(this.source, this.epoch, [{ rows, usableFromS, usableToS }], this.gmKm3S2);
  }

  whyUnknown(tS: number): string {
    if (tS < this.startS) return `the orbit starts at ${this.utc(this.startS)}`;
    if (tS > this.endS) return `the orbit ends at ${this.utc(this.endS)}`;
    const around = this.latestFirst.find((segment) => segment.spans(tS))?.rowsAround(tS);
    if (!around) return 'it falls in a gap between two segments';
    return `the gap between the rows at ${this.utc(around[0])} and ${this.utc(around[1])} is too long to interpolate`;
  }

  private utc(tS: number): string {
    return `${formatUtc(this.epoch.plus(tS))}Z`;
  }
}
