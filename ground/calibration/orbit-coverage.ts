import type { EventFile } from '../../core/events/events.js';
import { InputError } from '../../core/input/input-error.js';
import { rangeOf } from '../../core/math/range.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import { type Span, spanAt } from '../../core/time/span.js';
import { formatUtc } from '../../core/time/utc.js';

/** More than this share of the photons is a sign of the wrong orbit file, unless they are only a handful. */
const MANY = { share: 0.1, count: 10, shareOfFew: 0.5 };

/** The times of a file that the orbit covers, and a count of the photons outside them. */
export class OrbitCoverage {
  /** Since the file's epoch. All time, where the events need no orbit. */
  readonly spans: readonly Span[];
  uncovered = 0;
  private firstUncoveredS = Infinity;

  constructor(
    private readonly events: EventFile,
    private readonly orbit?: Orbit,
  ) {
    const offsetS = orbit?.epoch.secondsSince(events.epoch) ?? 0;
    this.spans =
      orbit && events.frame === 'spacecraft'
        ? orbit.coveredSpans().map(({ startS, endS }) => ({ startS: startS + offsetS, endS: endS + offsetS }))
        : [{ startS: -Infinity, endS: Infinity }];
  }

  /** The phase of each photon that is covered, and NaN for the others. */
  phasesOf(timesS: Float64Array, phasesAt: (timesS: Float64Array) => Float64Array): Float64Array {
    const { least, most } = rangeOf(timesS);
    if (most < (spanAt(this.spans, least)?.endS ?? -Infinity)) return phasesAt(timesS);
    const known = phasesAt(timesS.filter((tS) => spanAt(this.spans, tS)));
    let next = 0;
    return timesS.map((tS) => {
      if (spanAt(this.spans, tS)) return known[next++];
      this.uncovered++;
      this.firstUncoveredS = Math.min(this.firstUncoveredS, tS);
      return NaN;
    });
  }

  /**
   * A warning if some of so many photons were not covered.
   * @throws InputError if many were
   */
  judge(photons: number): string[] {
    const { uncovered, events, orbit } = this;
    if (uncovered === 0 || !orbit) return [];
    const first = events.epoch.plus(this.firstUncoveredS);
    const counted = `no orbit covers ${uncovered} of its ${photons} photons`;
    if (uncovered <= photons * (uncovered > MANY.count ? MANY.share : MANY.shareOfFew))
      return [`${events.name}: ${counted}, from ${formatUtc(first)}Z, so they are left out`];
    const { place, problem, cure } = orbit.gapAt(first.secondsSince(orbit.epoch));
    throw new InputError(
      events.name,
      `${counted}, since in ${place} ${problem}`,
      `${cure}, or add one with another --orbit`,
    );
  }
}
