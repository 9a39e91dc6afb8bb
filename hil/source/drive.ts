import { fractionOf } from '../../core/pulsar/phase.js';
import type { Profile } from '../../core/pulsar/profile.js';
import type { Instant } from '../../core/time/instant.js';
import type { Message, RateSpan, SourceStatus } from '../../proto/messages.js';
import type { LightSpan } from '../board/light.js';

/** Over this long a parabola follows the phase to a few nanoseconds, even in low orbit. */
const LONGEST_SPAN_S = 20;
/** Ten to the narrowest pulse's sigma in the catalogue, and 4 kB on the link. */
const PROFILE_BINS = 1024;
const NO_PULSE = { pulsedCps: 0, profile: 0, phaseCycles: 0, frequencyHz: 0, frequencyRateHzS: 0 };

/** Turns the light on the detector into rates for a source, and repeats them until they are held. It has no I/O. */
export class Drive {
  /** The source's last word on this run. */
  status?: SourceStatus;
  private readonly profileIds = new Map<Profile, number>();
  private unsentProfiles: Profile[] = [];
  private unsent: RateSpan[] = [];
  private unconfirmed: RateSpan[] = [];

  /** @param run differs from that of any earlier drive of the same source */
  constructor(
    private readonly epoch: Instant,
    private readonly run: number,
  ) {}

  /** The start of the oldest span that has been sent and not confirmed. */
  get awaitedS(): number | undefined {
    return this.unconfirmed[0]?.startS;
  }

  add(spans: readonly LightSpan[]): void {
    for (const span of spans) {
      for (let startS = span.startS; startS < span.endS; startS += LONGEST_SPAN_S) {
        this.unsent.push(this.rateOf({ ...span, startS, endS: Math.min(span.endS, startS + LONGEST_SPAN_S) }));
      }
    }
  }

  hear(status: SourceStatus): void {
    if (status.run !== this.run) return;
    this.status = status;
    this.unconfirmed = this.unconfirmed.filter(({ endS }) => endS > status.heldUntilS);
  }

  /** Queues again whatever the source may lack, except spans that end before `fromS`. */
  repeat(fromS: number): void {
    this.unsent = [...this.unconfirmed.splice(0).filter(({ endS }) => endS > fromS), ...this.unsent];
    const held = new Set(this.status?.profiles);
    this.unsentProfiles = [...this.profileIds].filter(([, id]) => !held.has(id)).map(([profile]) => profile);
  }

  /** What to send now. */
  messages(nowS: number, stepped: boolean): Message[] {
    const { run, epoch } = this;
    const profiles = this.unsentProfiles.splice(0).map((profile): Message => {
      const bins = Array.from({ length: PROFILE_BINS }, (_, i) => Math.fround(profile.at((i + 0.5) / PROFILE_BINS)));
      return { type: 'sourceProfile', run, id: this.idOf(profile), bins };
    });
    const spans = this.unsent.splice(0);
    this.unconfirmed = this.unconfirmed.concat(spans);
    return [...profiles, { type: 'sourceRate', run, epoch, nowS, stepped, spans }];
  }

  private idOf(profile: Profile): number {
    const id = this.profileIds.get(profile) ?? this.profileIds.size + 1;
    if (id > this.profileIds.size) this.unsentProfiles.push(profile);
    this.profileIds.set(profile, id);
    return id;
  }

  /** The parabola through the true phase at the start, middle and end. */
  private rateOf({ startS, endS, backgroundCps: steadyCps, source }: LightSpan): RateSpan {
    if (!source) return { startS, endS, steadyCps, ...NO_PULSE };
    const halfS = (endS - startS) / 2;
    const [first, middle, last] = [startS, startS + halfS, endS].map((tS) => source.phaseAt(tS));
    // Over a short span the differences would be mostly rounding.
    const isShort = halfS < 0.5;
    const frequencyRateHzS = isShort ? 0 : (first - 2 * middle + last) / halfS ** 2;
    const middleHz = isShort ? source.frequencyHz(startS + halfS) : (last - first) / (2 * halfS);
    return {
      ...{ startS, endS, steadyCps, frequencyRateHzS },
      pulsedCps: source.pulsedCps,
      profile: this.idOf(source.profile),
      phaseCycles: fractionOf(first),
      frequencyHz: middleHz - frequencyRateHzS * halfS,
    };
  }
}
