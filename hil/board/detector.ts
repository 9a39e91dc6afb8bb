import { RAD_PER_DEG, REFERENCE_AREA_CM2 } from '../../core/constants.js';
import { Random } from '../../core/math/random.js';
import type { Instant } from '../../core/time/instant.js';
import { nearestWholeSecond } from '../../core/time/whole-second.js';
import { BatchPacker, type TaggedEvents } from '../../proto/batch-packer.js';
import type { Message, MessageOf, Time } from '../../proto/messages.js';
import { type DetectorSettings, RESOLUTION_S } from '../scenario/detector-settings.js';
import { Oscillator } from '../world/oscillator.js';
import type { ProperClock } from '../world/proper-clock.js';
import { RUN } from './arrivals.js';
import { SPECTRUM_QUANTILES, channelTable } from './detector-spectrum.js';

/** The events that got past dead time and the buffer. Its lists have room to spare, and are used again at each tick. */
class Hits {
  offsets = new Float64Array(0);
  channels = new Uint32Array(0);
  detectors = new Uint32Array(0);
  count = 0;
  overflowed = 0;

  clear(room: number): void {
    this.count = this.overflowed = 0;
    if (this.offsets.length >= room) return;
    this.offsets = new Float64Array(2 * room);
    this.channels = new Uint32Array(2 * room);
    this.detectors = new Uint32Array(2 * room);
  }
}

function plainTime({ seconds, fraction }: Instant): Time {
  return { seconds, fraction };
}

/** An emulated detector and its time-tagging electronics: true arrival times in, a board's messages out. */
export class Detector {
  /** The factor from the catalogue's count rates to this detector's. */
  readonly areaScale: number;
  /** The 1-sigma error of a time tag, before it is rounded to a tick. */
  readonly jitterS: number;
  private readonly oscillator: Oscillator;
  private readonly hasJitter: boolean;
  private readonly keepsTime: boolean;
  /** Every arrival gets through, in its order, on a clock whose error never changes. */
  private readonly isFlawless: boolean;
  private readonly channelAtQuantile: Uint32Array;
  private readonly packer: BatchPacker;
  private readonly blindUntilS: Float64Array;
  private readonly hits = new Hits();
  private bufferEmptyAtS = -Infinity;
  private resetAtS = 0;
  /** Kept, since the oscillator would have to run from the epoch again to recall it. */
  private errorAtResetS: number;
  private leadAtResetS = 0;
  private jumpedS = 0;
  private sent?: { readonly untilS: number; readonly untilTick: bigint };

  constructor(
    private readonly settings: DetectorSettings,
    private readonly epoch: Instant,
    private readonly seed: number,
    /** For a clock that keeps proper time. */
    private readonly properClock?: ProperClock,
    /** How finely the clock's noise is drawn. */
    noiseStepS?: number,
  ) {
    this.areaScale = settings.areaCm2 / REFERENCE_AREA_CM2;
    this.jitterS = settings.jitterS ?? RESOLUTION_S[settings.type];
    this.oscillator = new Oscillator(settings, seed, noiseStepS);
    // Below a twentieth of a tick, jitter adds under 2% to the rounding error and is not worth a draw.
    this.hasJitter = this.jitterS > settings.tickS / 20;
    this.keepsTime = this.oscillator.isSteady && !properClock;
    this.isFlawless = this.keepsTime && !this.hasJitter && settings.deadTimeS === 0 && !settings.buffer;
    this.errorAtResetS = this.oscillator.offsetS;
    this.channelAtQuantile = channelTable(settings);
    this.packer = new BatchPacker(settings.counterBits);
    this.blindUntilS = new Float64Array(settings.detectors).fill(-Infinity);
  }

  hello(): MessageOf<'boardHello'> {
    const { type, tickS, counterBits, kevPerChannel, detectors, knowsTime } = this.settings;
    return {
      type: 'boardHello',
      name: `emulated ${type}`,
      tickS,
      counterBits,
      kevPerChannel,
      kevAtChannelZero: 0,
      detectors,
      hasGimbal: true,
      ...(knowsTime && { counterZero: plainTime(this.epoch.plus(this.resetAtS + this.oscillator.offsetS)) }),
      ...(this.properClock && { keepsProperTime: true }),
      resolutionS: this.jitterS > tickS ? this.jitterS : 0,
      bootId: new Random(this.seed, `boot ${this.resetAtS}`).uint32(),
    };
  }

  /** What the counter reads at a true time. */
  tickAt(tS: number): bigint {
    return BigInt.asUintN(this.settings.counterBits, this.unwrappedTickAt(tS));
  }

  /** The time that the hello and the counter give, minus true time; proper time's known gain is no error. */
  clockErrorS(tS: number): number {
    return this.oscillator.offsetS + this.oscillator.errorS(tS) - this.errorAtResetS + this.jumpedS;
  }

  /** The share of a source's photons that arrive when it is this far off axis: a Gaussian beam. */
  response(offAxisRad: number): number {
    const halfResponseRad = (this.settings.halfResponseArcmin / 60) * RAD_PER_DEG;
    return 0.5 ** ((offAxisRad / halfResponseRad) ** 2);
  }

  /** Restarts the counter from 0. Send `hello()` afterwards, as a board does. */
  reset(tS: number): void {
    this.resetAtS = tS;
    this.errorAtResetS = this.oscillator.errorS(tS);
    this.leadAtResetS = this.properClock?.leadS(tS) ?? 0;
    this.jumpedS = this.packer.eventsBefore = 0;
    this.sent = undefined;
  }

  /** Steps the counter, unknown to the board. */
  jumpClock(byS: number): void {
    this.jumpedS += byS;
  }

  /** The pulses per second and batches of [startS, endS), a batch last. `arrivalsS` is ascending. */
  detect(startS: number, endS: number, arrivalsS: Float64Array): Message[] {
    const startTick = this.unwrappedTickAt(startS);
    const endTick = this.unwrappedTickAt(endS);
    const spanTicks = Number(endTick - startTick);
    this.register(startS, startTick, spanTicks, arrivalsS);
    const { channels, detectors, count, overflowed } = this.hits;
    const offsets = this.hits.offsets.subarray(0, count);
    const batches = this.packer.pack(this.joinToLast(startS, { startTick, spanTicks, offsets, channels, detectors }));
    if (overflowed > 0) batches[0] = { ...batches[0], overflowed };
    if (endS > startS) this.sent = { untilS: endS, untilTick: endTick };
    return this.settings.pps === 'none' ? batches : this.withPulses(startS, endS, batches);
  }

  recycle(): void {
    this.packer.recycle();
  }

  private counterS(tS: number): number {
    return tS - this.resetAtS + this.aheadS(tS) - this.errorAtResetS + this.jumpedS;
  }

  /** The oscillator's error, and what proper time has gained since the counter was reset. */
  private aheadS(tS: number): number {
    const errorS = this.oscillator.errorS(tS);
    return this.properClock ? errorS + this.properClock.leadS(tS) - this.leadAtResetS : errorS;
  }

  private unwrappedTickAt(tS: number): bigint {
    return BigInt(Math.round(this.counterS(tS) / this.settings.tickS));
  }

  private register(startS: number, startTick: bigint, spanTicks: number, arrivalsS: Float64Array): void {
    const total = spanTicks > 0 && this.settings.enabled ? arrivalsS.length : 0;
    this.hits.clear(total);
    if (total === 0) return;
    const random = new Random(this.seed, `detector ${startS}`);
    const originS = Number(startTick) * this.settings.tickS + this.resetAtS + this.errorAtResetS - this.jumpedS;
    for (let first = 0; first < total; first += RUN) {
      const end = Math.min(total, first + RUN);
      if (this.isFlawless) this.tagExactly(arrivalsS, first, end, originS, spanTicks - 1, random);
      else this.tag(arrivalsS, first, end, originS, spanTicks - 1, random);
    }
  }

  /** Adds those of a run of arrivals that get through to `hits`, with their ticks since `originS`. */
  private tag(
    arrivalsS: Float64Array,
    first: number,
    end: number,
    originS: number,
    lastTick: number,
    random: Random,
  ): void {
    const { tickS, deadTimeS, buffer, detectors: detectorCount } = this.settings;
    const { hits, blindUntilS, channelAtQuantile, hasJitter, keepsTime } = this;
    const { offsets, channels, detectors } = hits;
    const ticksPerS = 1 / tickS;
    const lastQuantile = SPECTRUM_QUANTILES - 1;
    const hasDeadTime = deadTimeS > 0;
    const steadyS = +this.oscillator.offsetS;
    // The pluses let V8 keep these in registers, as plain doubles.
    const zeroS = +originS;
    const lastOffset = +lastTick;
    let count = hits.count | 0;
    let latest = count > 0 ? offsets[count - 1] : 0;
    for (let i = first | 0; i < end; i++) {
      const tS = arrivalsS[i];
      const bits = random.int32();
      const detector = Math.imul(bits >>> 12, detectorCount) >>> 20;
      if (hasDeadTime) {
        if (tS < blindUntilS[detector]) continue;
        blindUntilS[detector] = tS + deadTimeS;
      }
      if (buffer !== undefined && !this.enterBuffer(tS, buffer)) {
        hits.overflowed++;
        continue;
      }
      let sinceOriginS = tS - zeroS + (keepsTime ? steadyS : this.aheadS(tS));
      if (hasJitter) sinceOriginS += this.jitterS * random.normal();
      // V8's Math.round branches on the fraction, which no processor can predict.
      let offset = Math.floor(sinceOriginS * ticksPerS + 0.5);
      if (offset > lastOffset) offset = lastOffset;
      let slot = count++;
      if (offset >= latest) latest = offset;
      else {
        // Jitter can swap neighbours, and a batch is in the order of its tags.
        offset = Math.max(0, offset);
        for (; slot > 0 && offsets[slot - 1] > offset; slot--) {
          offsets[slot] = offsets[slot - 1];
          channels[slot] = channels[slot - 1];
          detectors[slot] = detectors[slot - 1];
        }
      }
      offsets[slot] = offset;
      channels[slot] = channelAtQuantile[bits & lastQuantile];
      detectors[slot] = detector;
    }
    hits.count = count;
  }

  /** What `tag` comes to for a flawless detector, with no call or test in its loop. */
  private tagExactly(
    arrivalsS: Float64Array,
    first: number,
    end: number,
    originS: number,
    lastTick: number,
    random: Random,
  ): void {
    const { hits, channelAtQuantile } = this;
    const { offsets, channels, detectors } = hits;
    const detectorCount = this.settings.detectors | 0;
    const ticksPerS = 1 / this.settings.tickS;
    const steadyS = +this.oscillator.offsetS;
    const zeroS = +originS;
    const lastOffset = +lastTick;
    const lastQuantile = (SPECTRUM_QUANTILES - 1) | 0;
    random.fill(detectors, first, end);
    for (let i = first | 0; i < end; i++) {
      const bits = detectors[i];
      const ticks = (arrivalsS[i] - zeroS + steadyS) * ticksPerS + 0.5;
      offsets[i] = Math.floor(ticks > lastOffset ? lastOffset : ticks < 0 ? 0 : ticks);
      channels[i] = channelAtQuantile[bits & lastQuantile];
      detectors[i] = Math.imul(bits >>> 12, detectorCount) >>> 20;
    }
    hits.count = end;
  }

  private enterBuffer(tS: number, buffer: NonNullable<DetectorSettings['buffer']>): boolean {
    const waitS = Math.max(0, this.bufferEmptyAtS - tS);
    if (waitS * buffer.drainCps > buffer.events - 1) return false;
    this.bufferEmptyAtS = tS + waitS + 1 / buffer.drainCps;
    return true;
  }

  /** Firmware starts each batch where the last one ended, which hides a jump unless the counter is seen to run back. */
  private joinToLast(startS: number, events: TaggedEvents): TaggedEvents {
    if (this.sent?.untilS !== startS || this.sent.untilTick === events.startTick) return events;
    const startTick = this.sent.untilTick;
    const jumpTicks = Number(events.startTick - startTick);
    if (events.spanTicks === 0) return { ...events, startTick };
    if ((events.offsets[0] ?? events.spanTicks) + jumpTicks < 0) return events;
    const offsets = Float64Array.from(events.offsets, (offset) => offset + jumpTicks);
    return { ...events, startTick, spanTicks: events.spanTicks + jumpTicks, offsets };
  }

  /** Each pulse goes just ahead of the batch that holds its moment. */
  private withPulses(startS: number, endS: number, batches: MessageOf<'photonBatch'>[]): Message[] {
    const { pps, counterBits } = this.settings;
    const messages: Message[] = [];
    let next = 0;
    for (let time = nearestWholeSecond(this.epoch.plus(startS)); ; time = time.plus(1)) {
      const tS = time.secondsSince(this.epoch);
      if (tS >= endS) return messages.concat(batches.slice(next));
      if (tS < startS) continue;
      const tick = this.tickAt(tS);
      while (next < batches.length - 1 && BigInt.asIntN(counterBits, tick - batches[next].endTick) >= 0n) {
        messages.push(batches[next++]);
      }
      messages.push({ type: 'pulsePerSecond', tick, ...(pps === 'timed' && { time: plainTime(time) }) });
    }
  }
}
