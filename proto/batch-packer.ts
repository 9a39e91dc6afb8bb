import type { MessageOf } from './messages.js';

/** Far below the limit of a message, so that one damaged frame costs little. */
const EVENTS_PER_BATCH = 4096;
const MAX_DELTA_TICKS = 2 ** 32 - 1;
const NONE = new Uint32Array(0);

/** The events of one interval, on a counter that does not wrap. */
export interface TaggedEvents {
  readonly startTick: bigint;
  readonly spanTicks: number;
  /** Whole ticks from `startTick`: ascending, and below `spanTicks`. */
  readonly offsets: ArrayLike<number>;
  readonly channels?: Uint32Array;
  readonly detectors?: Uint32Array;
}

/** A quarter of a wrap leaves no doubt about which wrap the next batch is in. */
export function longestBatchTicks(counterBits: number): number {
  return Math.min(MAX_DELTA_TICKS, 2 ** (counterBits - 2));
}

/** Hands out lists. Once it has been recycled they come from one store, which spares a bright source its page faults. */
class Lists {
  private store = NONE;
  private taken = 0;

  take(length: number): Uint32Array {
    this.taken += length;
    return this.taken <= this.store.length
      ? this.store.subarray(this.taken - length, this.taken)
      : new Uint32Array(length);
  }

  recycle(): void {
    if (this.taken > this.store.length) this.store = new Uint32Array(2 * this.taken);
    this.taken = 0;
  }
}

/** Cuts intervals into batches that the protocol can carry, and keeps the running count of their events. */
export class BatchPacker {
  /** Add to this for events known to be lost on the way here, and the flight software will count them. */
  eventsBefore = 0;
  private readonly longestTicks: number;
  private readonly lists = new Lists();

  constructor(
    private readonly counterBits: number,
    longestTicks: number = Infinity,
  ) {
    this.longestTicks = Math.min(longestBatchTicks(counterBits), longestTicks);
  }

  /** At least one batch, even for an empty interval. They share no storage with the events. */
  pack({ startTick, spanTicks, offsets, channels = NONE, detectors = NONE }: TaggedEvents): MessageOf<'photonBatch'>[] {
    const batches: MessageOf<'photonBatch'>[] = [];
    let from = 0;
    let first = 0;
    do {
      const firstLeftOut = offsets[first + EVENTS_PER_BATCH] ?? spanTicks;
      const to = Math.min(spanTicks, from + this.longestTicks, Math.max(firstLeftOut, from + 1));
      // Most often the batch is full, and its end is found at once.
      let last = offsets[first + EVENTS_PER_BATCH - 1] < to ? first + EVENTS_PER_BATCH : first;
      while (last < offsets.length && offsets[last] < to) last++;
      batches.push({
        type: 'photonBatch',
        startTick: BigInt.asUintN(this.counterBits, startTick + BigInt(from)),
        endTick: BigInt.asUintN(this.counterBits, startTick + BigInt(to)),
        deltaTicks: differences(offsets, first, from, this.lists.take(last - first)),
        channels: this.part(channels, first, last),
        detectors: this.part(detectors, first, last),
        eventsBefore: this.eventsBefore,
        overflowed: 0,
        awaitsProceed: false,
        samples: [],
      });
      this.eventsBefore += last - first;
      from = to;
      first = last;
    } while (from < spanTicks);
    return batches;
  }

  /** Says that no batch given so far will be read again, so the next may use the same storage. */
  recycle(): void {
    this.lists.recycle();
  }

  private part(values: Uint32Array, first: number, last: number): Uint32Array {
    if (values.length === 0) return values;
    const list = this.lists.take(last - first);
    list.set(values.subarray(first, last));
    return list;
  }
}

function differences(offsets: ArrayLike<number>, first: number, origin: number, deltas: Uint32Array): Uint32Array {
  let previous = +origin;
  for (let i = 0; i < deltas.length; i++) {
    const offset = offsets[first + i];
    deltas[i] = offset - previous;
    previous = offset;
  }
  return deltas;
}
