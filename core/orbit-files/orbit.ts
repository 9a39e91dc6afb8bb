import { BODIES, BODY_NAMES, type Body } from '../bodies.js';
import { type Ephemeris, bundledEphemeris } from '../ephemeris/ephemeris.js';
import { InputError, quote } from '../input/input-error.js';
import type { BoundedTrajectory, Trajectory } from '../orbit/trajectory.js';
import type { Instant } from '../time/instant.js';
import { type Span, unionOf } from '../time/span.js';
import type { TimeScale } from '../time/time-scales.js';
import { formatUtc, leapSecondWarnings } from '../time/utc.js';

/** What a file's states are measured from. The barycentre is the solar system's. */
export type Origin = Body | 'barycentre';

/** States with one origin, on ICRF axes. */
export interface OrbitPart {
  readonly trajectory: BoundedTrajectory;
  readonly origin: Origin;
  /** That of the file's own dates. The trajectory's times are TT whatever this is. */
  readonly timeScale: TimeScale;
  /** What the reader had to assume or doubts, for the user to see. */
  readonly warnings: readonly string[];
}

/** Beyond Mars a planet's centre is up to hundreds of kilometres from that of its system, which the ephemeris holds. */
const OWN_CENTRES: readonly Body[] = ['sun', 'mercury', 'venus', 'earth', 'moon', 'mars'];

export function parseOrigin(text: string, place: string): Origin {
  const name = text.toLowerCase().replace(/[\s_-]+/g, ' ');
  if (/^(ssb|solar system barycent(er|re))$/.test(name)) return 'barycentre';
  const system = /^(?!earth|moon|sun)(\w+) (system )?barycent(er|re)$/.exec(name)?.[1];
  const body = system ? BODY_NAMES.find((each) => each === system) : OWN_CENTRES.find((each) => each === name);
  if (body) return body;
  const cure = "export the orbit about the Earth, the Moon, the Sun, or the solar system's barycentre";
  throw new InputError(place, `the centre ${quote(text)} is not supported`, cure);
}

/** The body whose pull bends an orbit about this origin. */
export function attractorOf(origin: Origin): (typeof BODIES)[Body] {
  return BODIES[origin === 'barycentre' ? 'sun' : origin];
}

/** What one or more orbit files say, about one centre. Where parts overlap, the later one in the list holds. */
export class Orbit implements Trajectory {
  readonly epoch: Instant;
  readonly startS: number;
  readonly endS: number;
  /** That of the first file's dates. */
  readonly timeScale: TimeScale;
  private readonly latestFirst: readonly (OrbitPart & { readonly offsetS: number })[];
  private spans?: Span[];

  /** @param centre by default the first part's own */
  constructor(
    readonly parts: readonly OrbitPart[],
    readonly centre: Origin = parts[0].origin,
    private readonly ephemeris?: Ephemeris,
  ) {
    this.epoch = parts[0].trajectory.epoch;
    this.timeScale = parts[0].timeScale;
    const placed = parts.map((part) => ({ ...part, offsetS: part.trajectory.epoch.secondsSince(this.epoch) }));
    this.startS = placed.reduce(
      (least, { trajectory, offsetS }) => Math.min(least, trajectory.startS + offsetS),
      Infinity,
    );
    this.endS = placed.reduce((most, { trajectory, offsetS }) => Math.max(most, trajectory.endS + offsetS), -Infinity);
    this.latestFirst = placed.reverse();
  }

  /** The same path, measured from another centre. */
  about(centre: Origin, ephemeris?: Ephemeris): Orbit {
    return new Orbit(this.parts, centre, ephemeris);
  }

  /** @throws InputError where no file gives a state */
  stateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array {
    if (this.knownStateAt(tS, out)) return out;
    throw this.gapAt(tS);
  }

  /** Why there is no state at this time, by the file that comes nearest to it. */
  gapAt(tS: number): InputError {
    const awayS = ({ trajectory, offsetS }: (typeof this.latestFirst)[number]): number =>
      Math.max(trajectory.startS + offsetS - tS, tS - offsetS - trajectory.endS);
    const { trajectory, offsetS } = this.latestFirst.reduce((best, part) => (awayS(part) < awayS(best) ? part : best));
    const problem = `there is no state for ${formatUtc(this.epoch.plus(tS))}Z: ${trajectory.whyUnknown(tS - offsetS)}`;
    return new InputError(
      trajectory.source,
      problem,
      'give an orbit file that covers this time with closely spaced rows',
    );
  }

  /** Undefined where no file gives a state. */
  knownStateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array | undefined {
    for (const { trajectory, offsetS, origin } of this.latestFirst) {
      if (!trajectory.knownStateAt(tS - offsetS, out)) continue;
      if (origin !== this.centre) this.recentre(origin, this.epoch.plus(tS), out);
      return out;
    }
    return undefined;
  }

  /** The times that have a state: ascending, and never overlapping. */
  coveredSpans(): readonly Span[] {
    return (this.spans ??= unionOf(
      this.latestFirst.flatMap(({ trajectory, offsetS }) =>
        trajectory.coveredSpans().map(({ startS, endS }) => ({ startS: startS + offsetS, endS: endS + offsetS })),
      ),
    ));
  }

  /** What the user should know about the files, when they are used for these dates. */
  warningsFor(start: Instant, end: Instant): string[] {
    const all = this.parts.flatMap(({ trajectory, warnings, origin, timeScale }) => [
      ...warnings,
      ...(timeScale === 'UTC' ? leapSecondWarnings(end) : []),
      ...(trajectory.warningsFor?.(start.secondsSince(trajectory.epoch), end.secondsSince(trajectory.epoch)) ?? []),
      ...(origin === 'barycentre' && this.centre !== origin ? [this.barycentreWarning(trajectory.source)] : []),
    ]);
    return [...new Set(all)];
  }

  private barycentreWarning(source: string): string {
    const { name } = this.ephemeris ?? bundledEphemeris();
    return `${source}: its states are taken from the barycentre of ${name}, and that of another ephemeris may be 100 km away; export them about the Sun`;
  }

  private recentre(origin: Origin, time: Instant, state: Float64Array): void {
    const ephemeris = this.ephemeris ?? bundledEphemeris();
    const [from, to] = [origin, this.centre].map((each) =>
      each === 'barycentre' ? undefined : ephemeris.state(each, time),
    );
    for (let i = 0; i < 6; i++) state[i] += (from?.[i] ?? 0) - (to?.[i] ?? 0);
  }
}
