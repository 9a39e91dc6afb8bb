import { BatchPacker } from '../batch-packer.js';
import type { MessageOf } from '../messages.js';
import type { Reading } from './reading.js';

/** A longer stretch with no event, passed at one go, is left as a hole: it would take over 256 batches. */
const LONGEST_QUIET_TICKS = 1n << 40n;
/** The same in a saved capture, where one batch will do: a day of picosecond ticks would take 20 million. */
const LONGEST_SAVED_QUIET_TICKS = 1n << 32n;
/** Well within the hour that the flight software takes. */
const LONGEST_BATCH_S = 600;
/** A larger step in a board's event number is a garbled digit. */
const MOST_MISSING = 1e6;

type Batch = MessageOf<'photonBatch'>;

function inTimeOrder(a: Reading, b: Reading): number {
  if (a.tick !== b.tick) return a.tick < b.tick ? -1 : 1;
  return (a.count ?? 0) - (b.count ?? 0) || a.detector - b.detector || (a.channel ?? 0) - (b.channel ?? 0);
}

/** Holds unwrapped readings from all of a board's channels, and lets them out in order, as batches. */
export class EventSorter {
  /** Add to this for events that the board had no room for, and the next batch will say so. */
  overflowed = 0;
  private readonly packer: BatchPacker;
  private readonly longestQuietTicks: bigint;
  private waiting: Reading[] = [];
  private lastCount?: number;
  private late = 0;
  private duplicates = 0;

  /** @param frontier every event before this tick has been let out */
  constructor(
    private frontier: bigint,
    tickS: number,
    isSaved: boolean,
  ) {
    this.packer = new BatchPacker(64, Math.floor(LONGEST_BATCH_S / tickS));
    this.longestQuietTicks = isSaved ? LONGEST_SAVED_QUIET_TICKS : LONGEST_QUIET_TICKS;
  }

  get size(): number {
    return this.waiting.length;
  }

  add(reading: Reading): void {
    if (reading.tick >= this.frontier) this.waiting.push(reading);
    // A numbered event that is late has been counted already, as lost.
    else if (reading.count === undefined) this.late++;
  }

  /** Lets out everything that waits, and leaves a hole up to `tick`. */
  skipTo(tick: bigint): Batch[] {
    const batches = this.release(this.waiting.reduce((end, each) => (each.tick < end ? end : each.tick + 1n), 0n));
    if (this.overflowed + this.late > 0) batches.push(...this.pack([], this.frontier));
    if (tick > this.frontier) this.frontier = tick;
    return batches;
  }

  /** Lets out the older half of what waits. */
  makeRoom(): Batch[] {
    const middle = this.waiting.sort(inTimeOrder)[this.waiting.length >> 1];
    return this.release(middle.tick + 1n);
  }

  /** The batches up to `untilTick`. */
  release(untilTick: bigint): Batch[] {
    if (untilTick <= this.frontier) return [];
    const runs: Batch[][] = [];
    let run: Reading[] = [];
    let missing = 0;
    const crossQuiet = (tick: bigint): void => {
      const busyUntil = run.length > 0 ? run[run.length - 1].tick + 1n : this.frontier;
      if (tick - busyUntil <= this.longestQuietTicks) return;
      runs.push(this.pack(run, busyUntil));
      [this.frontier, run] = [tick, []];
    };
    for (const reading of this.takeBefore(untilTick)) {
      crossQuiet(reading.tick);
      missing += this.missingBefore(reading);
      run.push(reading);
    }
    crossQuiet(untilTick);
    runs.push(this.pack(run, untilTick));
    if (missing > 0) {
      // The loss shows as a step in the running count, and so needs a batch after it.
      this.packer.eventsBefore += missing;
      runs.push(this.pack([], untilTick));
    }
    return runs.flat();
  }

  private takeBefore(untilTick: bigint): Reading[] {
    const sorted = this.waiting.sort(inTimeOrder);
    const end = sorted.findIndex(({ tick }) => tick >= untilTick);
    this.waiting = end < 0 ? [] : sorted.splice(end);
    const distinct = sorted.filter((reading, i) => i === 0 || inTimeOrder(reading, sorted[i - 1]) !== 0);
    this.duplicates += sorted.length - distinct.length;
    return distinct;
  }

  private missingBefore({ count }: Reading): number {
    if (count === undefined) return 0;
    const missing = count - 1 - (this.lastCount ?? count);
    this.lastCount = count;
    return missing > 0 && missing < MOST_MISSING ? missing : 0;
  }

  private pack(readings: readonly Reading[], untilTick: bigint): Batch[] {
    const { frontier: startTick, late, duplicates, overflowed } = this;
    const offsets = new Float64Array(readings.length);
    const channels = new Uint32Array(readings.every(({ channel }) => channel !== undefined) ? readings.length : 0);
    const detectors = new Uint32Array(readings.length);
    readings.forEach(({ tick, channel = 0, detector }, i) => {
      offsets[i] = Number(tick - startTick);
      detectors[i] = detector;
      if (channels.length > 0) channels[i] = channel;
    });
    const [first, ...rest] = this.packer.pack({
      startTick,
      spanTicks: Number(untilTick - startTick),
      offsets,
      channels,
      detectors,
    });
    this.frontier = untilTick;
    this.late = this.duplicates = this.overflowed = 0;
    return [{ ...first, overflowed, ...(late > 0 && { late }), ...(duplicates > 0 && { duplicates }) }, ...rest];
  }
}
