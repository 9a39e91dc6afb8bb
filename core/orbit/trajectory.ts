import { InputError } from '../input/input-error.js';
import type { Instant } from '../time/instant.js';
import { formatUtc } from '../time/utc.js';
import { type OrbitRow, SampledSegment, smoothRuns } from './sampled-segment.js';

/** A spacecraft's state (km and km/s, GCRF) against TT seconds since `epoch`. */
export interface Trajectory {
  readonly epoch: Instant;
  stateAt(tS: number, out?: Float64Array): Float64Array;
}

/** Rows that may be interpolated together, in any order and with any repeats. */
export interface OrbitSegment {
  readonly rows: readonly OrbitRow[];
  readonly usableFromS?: number;
  readonly usableToS?: number;
}

/** A trajectory from the rows of an orbit file. Where segments overlap, the later one in the list holds. */
export class SampledTrajectory implements Trajectory {
  readonly startS: number;
  readonly endS: number;
  private readonly latestFirst: SampledSegment[];

  /** @param source the file's name, for messages */
  constructor(
    readonly source: string,
    readonly epoch: Instant,
    segments: readonly OrbitSegment[],
  ) {
    this.latestFirst = segments
      .flatMap(({ rows, usableFromS, usableToS }) =>
        smoothRuns(rows).map((run) => new SampledSegment(run, usableFromS, usableToS)),
      )
      .filter(({ startS, endS }) => startS <= endS)
      .reverse();
    if (this.latestFirst.length === 0)
      throw new InputError(source, 'it holds no usable states', 'check that it is a whole orbit file');
    this.startS = this.latestFirst.reduce((least, { startS }) => Math.min(least, startS), Infinity);
    this.endS = this.latestFirst.reduce((most, { endS }) => Math.max(most, endS), -Infinity);
  }

  /** @throws InputError in a gap, or outside the file's times */
  stateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array {
    const state = this.knownStateAt(tS, out);
    if (state) return state;
    const problem = `there is no state for ${this.utc(tS)}: ${this.whyUnknown(tS)}`;
    throw new InputError(this.source, problem, 'give an orbit file that covers this time with closely spaced rows');
  }

  /** As `stateAt`, but undefined where that would throw. */
  knownStateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array | undefined {
    for (const segment of this.latestFirst) if (segment.spans(tS) && segment.stateAt(tS, out)) return out;
    return undefined;
  }

  private whyUnknown(tS: number): string {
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
