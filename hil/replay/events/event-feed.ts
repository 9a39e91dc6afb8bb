import type { Instant } from '../../../core/time/instant.js';
import { BatchPacker } from '../../../proto/batch-packer.js';
import { emptyBatch } from '../../../proto/empty-batch.js';
import type { Message, MessageOf } from '../../../proto/messages.js';
import { type Feed, LEAD_IN_BATCH_S, type Step } from '../playback/feed.js';
import { type EventBlock, mergeBlocks } from './event-block.js';
import type { Pointing } from './event-plan.js';
import { EventQueue } from './event-queue.js';
import { pulsesBetween } from './pulse-per-second.js';
import { KEV_PER_CHANNEL, type Track } from './track.js';

/** A nanosecond is 30 cm. A double near 1e8 s, as mission files hold their times, steps by 15 ns. */
const TICKS_PER_S = 1e9;
/** Files number their detectors sparsely, and do not say how many there are. */
const DETECTORS = 65_536;

export interface EventFeedOptions {
  readonly epoch: Instant;
  readonly tracks: readonly Track[];
  /** Ascending, and never overlapping. */
  readonly pointings: readonly Pointing[];
  readonly startS: number;
  readonly endS: number;
  /** The longest step. Steps also end wherever the pointing changes. */
  readonly stepS: number;
  /** Send a pulse per second, for a format that has no other way to tell the time. */
  readonly pulses?: boolean;
}

function tickAt(tS: number): bigint {
  return BigInt(Math.round(tS * TICKS_PER_S));
}

function gimbalState(pointing: Pointing | undefined, sinceS: number): MessageOf<'gimbalState'> {
  return {
    type: 'gimbalState',
    motion: pointing ? 'settled' : 'idle',
    slewId: 0,
    target: pointing?.target.name ?? '',
    direction: pointing ? [...pointing.target.direction] : [],
    sinceTick: tickAt(sinceS),
    viewIsClear: pointing !== undefined,
  };
}

/** Event files, merged in time, as a board with no gimbal that says where it points. */
export class EventFeed implements Feed {
  readonly steps = this.run();
  private readonly packer = new BatchPacker(64);
  /** A file is open only from its first good time to its last, so that hundreds can follow one another. */
  private readonly open = new Map<Track, EventQueue>();
  private readonly waiting: Track[];
  private gimbal = gimbalState(undefined, 0);

  constructor(private readonly options: EventFeedOptions) {
    this.waiting = options.tracks.toSorted((a, b) => b.startS - a.startS);
  }

  greeting(): Message[] {
    const { seconds, fraction } = this.options.epoch;
    const hello: Message = {
      type: 'boardHello',
      name: 'replay',
      tickS: 1 / TICKS_PER_S,
      counterBits: 64,
      kevPerChannel: KEV_PER_CHANNEL,
      kevAtChannelZero: 0,
      detectors: DETECTORS,
      hasGimbal: false,
      counterZero: { seconds, fraction },
      resolutionS: 0,
      bootId: 1,
    };
    return [hello, this.gimbal];
  }

  private async *run(): AsyncGenerator<Step, void> {
    const { pointings, startS, endS } = this.options;
    try {
      yield this.leadIn();
      let nowS = startS;
      for (const pointing of pointings) {
        yield* this.hold(undefined, nowS, pointing.startS);
        yield* this.hold(pointing, pointing.startS, pointing.endS);
        nowS = pointing.endS;
      }
      yield* this.hold(undefined, nowS, endS);
    } finally {
      for (const queue of this.open.values()) await queue.close();
    }
  }

  private leadIn(): Step {
    const { startS } = this.options;
    const messages = this.greeting();
    let fromS = 0;
    for (; startS - fromS > LEAD_IN_BATCH_S; fromS += LEAD_IN_BATCH_S) {
      messages.push(emptyBatch(tickAt(fromS), tickAt(fromS + LEAD_IN_BATCH_S), 0));
    }
    return { messages, lastBatch: emptyBatch(tickAt(fromS), tickAt(startS), 0), dueS: startS };
  }

  /** The steps of a span with one pointing, or none. */
  private async *hold(pointing: Pointing | undefined, startS: number, endS: number): AsyncGenerator<Step, void> {
    const { stepS, epoch, pulses } = this.options;
    for (let fromS = startS; fromS < endS;) {
      // Steps keep to one grid from the epoch. The margin passes a grid line that rounding has left a hair ahead.
      const wantedS = Math.min(endS, (Math.floor(fromS / stepS + 1e-6) + 1) * stepS);
      const toS = pointing ? await this.reachS(wantedS) : wantedS;
      const batches = this.pack(mergeBlocks([...this.open.values()].flatMap((queue) => queue.take(toS))), fromS, toS);
      const changes = fromS === startS ? [(this.gimbal = gimbalState(pointing, startS))] : [];
      const seconds = pulses ? pulsesBetween(epoch, fromS, toS, tickAt) : [];
      yield {
        messages: [...changes, ...seconds, ...batches.slice(0, -1)],
        lastBatch: batches[batches.length - 1],
        dueS: toS,
      };
      await this.closeEnded((fromS = toS));
    }
  }

  private async reachS(wantedS: number): Promise<number> {
    for (let track = this.waiting.at(-1); track && track.startS < wantedS; track = this.waiting.at(-1)) {
      this.open.set(track, new EventQueue(track.name, track.blocks()));
      this.waiting.pop();
    }
    let reachS = wantedS;
    for (const queue of this.open.values()) reachS = await queue.reachS(reachS);
    return reachS;
  }

  private async closeEnded(nowS: number): Promise<void> {
    for (const [track, queue] of this.open) {
      if (track.endS > nowS) continue;
      this.open.delete(track);
      await queue.close();
    }
  }

  private pack({ timesS, channels, detectors }: EventBlock, fromS: number, toS: number): MessageOf<'photonBatch'>[] {
    const [startTick, endTick] = [tickAt(fromS), tickAt(toS)];
    const spanTicks = Number(endTick - startTick);
    if (timesS.length === 0 || spanTicks === 0) return [emptyBatch(startTick, endTick, this.packer.eventsBefore)];
    // The times are this step's own, so they become tick offsets in place.
    const offsets = timesS;
    const firstTick = Number(startTick);
    for (let i = 0; i < offsets.length; i++) {
      offsets[i] = Math.min(spanTicks - 1, Math.round(timesS[i] * TICKS_PER_S) - firstTick);
    }
    return this.packer.pack({ startTick, spanTicks, offsets, channels, detectors });
  }
}
