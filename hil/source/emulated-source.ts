import { Random } from '../../core/math/random.js';
import { Profile, profileProblem } from '../../core/pulsar/profile.js';
import { type Message, type RateSpan, type SourceProfile, type SourceRate, instantOf } from '../../proto/messages.js';
import { Arrivals } from '../board/arrivals.js';
import { Detector } from '../board/detector.js';
import type { LightSpan } from '../board/light.js';
import type { DetectorSettings } from '../scenario/detector-settings.js';

const SOURCE_LIMITS = { profiles: 256, spans: 100_000, spanS: 60, eventsInSpan: 1e7, stepS: 120, missionS: 1e9 };

/** What to send to the drive, and what the detector sends. */
export interface SourceOutput {
  readonly toDrive: Message[];
  readonly fromDetector: Message[];
}

interface Run {
  readonly detector: Detector;
  /** Mission time minus the host's clock; undefined once the drive steps the time itself. */
  offsetS?: number;
  held: RateSpan[];
  playedS: number;
  starvedS: number;
  /** The detector's answer to the last step, in case it is lost. */
  answer: Message[];
}

function isPlayable({ startS, endS, steadyCps, pulsedCps, profile, ...phase }: RateSpan): boolean {
  const { spanS, eventsInSpan, missionS } = SOURCE_LIMITS;
  const lastHz = phase.frequencyHz + phase.frequencyRateHzS * (endS - startS);
  const hasPhase = Number.isFinite(phase.phaseCycles + lastHz) && Math.min(phase.frequencyHz, lastHz) >= 0.001;
  const fits = Math.abs(startS) < missionS && endS > startS && endS - startS <= spanS;
  const events =
    (steadyCps + pulsedCps) * (endS - startS) + (profile && (2 * pulsedCps) / Math.min(phase.frequencyHz, lastHz));
  return fits && steadyCps >= 0 && pulsedCps >= 0 && events <= eventsInSpan && (profile === 0 || hasPhase);
}

/**
 * A modulated X-ray source that shines on a detector. It knows no orbit and no pulsar: only the rates that it is sent.
 * It has no I/O and no clock; `hostS` is any steady clock of the host's.
 */
export class EmulatedSource {
  private readonly arrivals = new Arrivals();
  private readonly profiles = new Map<number, Profile>();
  private runId?: number;
  private run?: Run;

  constructor(
    private readonly settings: DetectorSettings,
    private readonly seed: number,
  ) {}

  get totals(): { playedS: number; starvedS: number } {
    return { playedS: this.run?.playedS ?? 0, starvedS: this.run?.starvedS ?? 0 };
  }

  handle(message: Message, hostS: number): SourceOutput {
    if (message.type === 'sourceRate' && Math.abs(message.nowS) < SOURCE_LIMITS.missionS)
      return this.takeRate(message, hostS);
    if (message.type === 'sourceProfile') this.takeProfile(message);
    return { toDrive: [], fromDetector: message.type === 'helloRequest' && this.run ? [this.hello(this.run)] : [] };
  }

  /** In real time: the detector's messages up to now. */
  advance(hostS: number): Message[] {
    return this.run?.offsetS === undefined ? [] : this.play(this.run, hostS + this.run.offsetS);
  }

  private hello({ detector }: Run): Message {
    return { ...detector.hello(), hasGimbal: false };
  }

  private join(runId: number): void {
    if (runId === this.runId) return;
    [this.runId, this.run] = [runId, undefined];
    this.profiles.clear();
  }

  private takeProfile({ run, id, bins }: SourceProfile): void {
    this.join(run);
    const shape = { components: [], bins };
    if (id >= 1 && id <= SOURCE_LIMITS.profiles && !profileProblem(shape)) this.profiles.set(id, new Profile(shape));
  }

  private takeRate({ run: runId, epoch, nowS, stepped, spans }: SourceRate, hostS: number): SourceOutput {
    this.join(runId);
    const isNew = !this.run;
    const run = (this.run ??= {
      detector: new Detector(this.settings, instantOf(epoch), this.seed),
      offsetS: nowS - hostS,
      held: [],
      playedS: stepped && Math.abs(spans[0]?.startS) < SOURCE_LIMITS.missionS ? spans[0].startS : nowS,
      starvedS: 0,
      answer: [],
    });
    if (stepped) run.offsetS = undefined;
    for (const span of spans) this.hold(run, span);
    const heldUntilS = run.held.at(-1)?.endS ?? run.playedS;
    const played = stepped && heldUntilS >= nowS ? this.step(run, nowS) : [];
    const profiles = Uint32Array.from(this.profiles.keys());
    return {
      toDrive: [{ type: 'sourceStatus', run: runId, heldUntilS, profiles, starvedS: run.starvedS }],
      fromDetector: isNew ? [this.hello(run), ...played] : played,
    };
  }

  private hold(run: Run, span: RateSpan): void {
    const heldUntilS = run.held.at(-1)?.endS ?? run.playedS;
    const isNext = span.startS <= heldUntilS && span.endS > heldUntilS;
    const isKnown = span.profile === 0 || this.profiles.has(span.profile);
    if (isNext && isKnown && isPlayable(span) && run.held.length < SOURCE_LIMITS.spans) run.held.push(span);
  }

  /** As on a board in lockstep, the last batch is marked. A step that is asked for twice gets the same answer. */
  private step(run: Run, toS: number): Message[] {
    const messages = this.play(run, toS);
    const last = messages.at(-1);
    if (last?.type === 'photonBatch') run.answer = messages.with(-1, { ...last, awaitsProceed: true });
    return run.answer;
  }

  private play(run: Run, untilS: number): Message[] {
    const startS = run.playedS;
    const endS = Math.min(untilS, startS + SOURCE_LIMITS.stepS);
    if (endS <= startS) return [];
    const light: LightSpan[] = [];
    let litS = startS;
    for (const span of run.held) {
      if (litS >= endS) break;
      light.push(this.lightOf(span, litS, (litS = Math.min(span.endS, endS))));
    }
    run.starvedS += endS - litS;
    run.held = run.held.filter((span) => span.endS > endS);
    run.playedS = endS;
    return run.detector.detect(startS, endS, this.arrivals.draw(light, new Random(this.seed, `source ${startS}`)));
  }

  private lightOf(span: RateSpan, startS: number, endS: number): LightSpan {
    const { pulsedCps, phaseCycles, frequencyHz, frequencyRateHzS } = span;
    const profile = this.profiles.get(span.profile);
    const meanHz = (forS: number): number => frequencyHz + (frequencyRateHzS * forS) / 2;
    const source = profile && {
      pulsar: '',
      pulsedCps,
      profile,
      phaseAt: (tS: number) => phaseCycles + (tS - span.startS) * meanHz(tS - span.startS),
      frequencyHz: (tS: number) => frequencyHz + frequencyRateHzS * (tS - span.startS),
    };
    return { startS, endS, backgroundCps: span.steadyCps, source };
  }
}
