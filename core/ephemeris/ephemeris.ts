import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Body } from '../bodies.js';
import { bundledPath } from '../bundled.js';
import { InputError, explainFileError } from '../input/input-error.js';
import { Instant } from '../time/instant.js';
import { formatUtc } from '../time/utc.js';
import { type ByteSource, type SpkSegment, readSpk } from './spk.js';

/** NAIF's numbers. A planet other than Earth stands for the barycentre of its system. */
const NAIF_IDS: Record<Body, number> = {
  sun: 10,
  moon: 301,
  earth: 399,
  mercury: 1,
  venus: 2,
  mars: 4,
  jupiter: 5,
  saturn: 6,
  uranus: 7,
  neptune: 8,
};

const BARYCENTRE = 0;
/** The pseudo-body whose x is TT − TDB at the geocentre, in seconds. */
const TT_MINUS_TDB = 1_000_000_001;
const MAX_CHAIN = 4;
const DATABLE_S = 6e10;

function dayOf(tdbS: number): string {
  return Math.abs(tdbS) < DATABLE_S ? formatUtc(Instant.fromTt(tdbS + 100)).slice(0, 10) : 'a remote date';
}

/** The Sun, Moon and planets from an SPK kernel, in km and km/s on ICRF axes. Times are TT, as everywhere. */
export class Ephemeris {
  /** `DE440` if the file's name says so, otherwise that name. */
  readonly name: string;
  readonly path: string;
  private readonly segments = new Map<number, SpkSegment[]>();
  private readonly scratch = new Float64Array(3);
  private lastTime?: Instant;
  private lastTdbMinusTtS = 0;

  /** @param supplements kernels with further bodies of the same ephemeris */
  constructor(source: ByteSource, ...supplements: ByteSource[]) {
    this.path = source.place;
    this.name = basename(source.place).replace(/^.*?de[-_]?(\d{3})(?!\d).*$/is, 'DE$1');
    for (const segment of [source, ...supplements].flatMap(readSpk)) {
      if (!this.segments.has(segment.target)) this.segments.set(segment.target, []);
      this.segments.get(segment.target)?.push(segment);
    }
    if (!this.segments.has(NAIF_IDS.earth) || !this.segments.has(NAIF_IDS.sun)) {
      const problem = 'the kernel lacks the Earth or the Sun (as type 2 or 3 segments in the J2000 frame)';
      throw new InputError(source.place, problem, 'give a planetary kernel such as de440s.bsp');
    }
  }

  /** From the first moment at which it has the Earth to the last. */
  get coverage(): { start: Instant; end: Instant } {
    const segments = this.segments.get(NAIF_IDS.earth) ?? [];
    const [startS, endS] = [
      Math.min(...segments.map((each) => each.startS)),
      Math.max(...segments.map((each) => each.endS)),
    ];
    return { start: Instant.fromTt(startS), end: Instant.fromTt(endS) };
  }

  /** The same, as dates for people. */
  get days(): { from: string; to: string } {
    const { start, end } = this.coverage;
    return { from: dayOf(start.roughTtS), to: dayOf(end.roughTtS) };
  }

  has(body: Body): boolean {
    return this.segments.has(NAIF_IDS[body]);
  }

  /** Whether the Earth's position and TDB are known at this time. */
  covers(time: Instant): boolean {
    return this.segmentAt(NAIF_IDS.earth, time.roughTtS) !== undefined && this.timeSegment(time) !== undefined;
  }

  /** From the solar system's barycentre. */
  positionKm(body: Body, time: Instant, out: Float64Array = new Float64Array(3)): Float64Array {
    return this.add(out.fill(0, 0, 3), 3, 1, body, time);
  }

  /** Position and velocity from the solar system's barycentre. */
  state(body: Body, time: Instant, out: Float64Array = new Float64Array(6)): Float64Array {
    return this.add(out.fill(0, 0, 6), 6, 1, body, time);
  }

  /** Geometric, with no light time. */
  relativeKm(body: Body, centre: Body, time: Instant, out: Float64Array = new Float64Array(3)): Float64Array {
    return this.add(this.positionKm(body, time, out), 3, -1, centre, time);
  }

  /** Position and velocity from another body. */
  relativeState(body: Body, centre: Body, time: Instant, out: Float64Array = new Float64Array(6)): Float64Array {
    return this.add(this.state(body, time, out), 6, -1, centre, time);
  }

  geocentricKm(body: Body, time: Instant, out?: Float64Array): Float64Array {
    return this.relativeKm(body, 'earth', time, out);
  }

  /** At the geocentre. Most of JPL's kernels lack this; the bundled one then supplies it. */
  tdbMinusTtS(time: Instant): number {
    if (time === this.lastTime) return this.lastTdbMinusTtS;
    const segment = this.timeSegment(time);
    if (!segment) throw this.noTimeSegment(time);
    segment.addTo(this.scratch.fill(0), 3, -1, time.seconds, time.fraction);
    this.lastTime = time;
    return (this.lastTdbMinusTtS = this.scratch[0]);
  }

  private timeSegment({ roughTtS }: Instant): SpkSegment | undefined {
    return this.segmentAt(TT_MINUS_TDB, roughTtS) ?? bundledEphemeris().segmentAt(TT_MINUS_TDB, roughTtS);
  }

  private noTimeSegment(time: Instant): InputError {
    if (!this.segmentAt(NAIF_IDS.earth, time.roughTtS)) return this.notCovered('earth', NAIF_IDS.earth, time.roughTtS);
    const problem = `the kernel has no TT − TDB for ${dayOf(time.roughTtS)}, and the bundled one runs from 1995 to 2040`;
    return new InputError(this.path, problem, 'give a kernel that includes it, such as de440t.bsp');
  }

  private add(out: Float64Array, size: number, sign: number, body: Body, time: Instant): Float64Array {
    const restS = time.fraction + this.tdbMinusTtS(time);
    for (let id = NAIF_IDS[body], links = 0; id !== BARYCENTRE; links++) {
      const segment = links < MAX_CHAIN ? this.segmentAt(id, time.seconds + restS) : undefined;
      if (!segment) throw this.notCovered(body, id, time.roughTtS);
      segment.addTo(out, size, sign, time.seconds, restS);
      id = segment.centre;
    }
    return out;
  }

  /** Where segments overlap, SPK gives the later one priority. */
  private segmentAt(id: number, tdbS: number): SpkSegment | undefined {
    const segments = this.segments.get(id) ?? [];
    for (let i = segments.length - 1; i >= 0; i--) {
      if (tdbS >= segments[i].startS && tdbS <= segments[i].endS) return segments[i];
    }
    return undefined;
  }

  private notCovered(body: Body, id: number, tdbS: number): InputError {
    const ranges = this.segments.get(id)?.map(({ startS, endS }) => `${dayOf(startS)} to ${dayOf(endS)}`);
    const problem = ranges
      ? `it covers ${ranges.slice(0, 3).join(' and ')}, not ${dayOf(tdbS)}`
      : `it lacks NAIF body ${id}, which is needed for ${body}`;
    return new InputError(`ephemeris ${this.name}`, problem, 'check the date, or give another kernel with --ephemeris');
  }
}

function readRange(path: string, offset: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const file = openSync(path, 'r');
  try {
    readSync(file, bytes, 0, length, offset);
  } finally {
    closeSync(file);
  }
  return bytes;
}

export function kernelSource(path: string): ByteSource {
  const stats = statSync(path);
  if (!stats.isFile()) throw new InputError(path, 'this is not a file', 'name an SPK kernel');
  return { place: path, size: stats.size, read: (offset, length) => readRange(path, offset, length) };
}

/** A user's kernel, of any size: only the records in use are read. */
export function loadEphemeris(path: string): Ephemeris {
  try {
    return new Ephemeris(kernelSource(path));
  } catch (error) {
    throw explainFileError(error, path);
  }
}

let bundled: Ephemeris | undefined;

/** JPL's DE405, from 1995 to 2040. */
export function bundledEphemeris(): Ephemeris {
  return (bundled ??= new Ephemeris(
    kernelSource(bundledPath('configs', 'data', 'de405-1995-2040.bsp')),
    kernelSource(bundledPath('configs', 'data', 'de405-mars-mercury-1995-2040.bsp')),
  ));
}
