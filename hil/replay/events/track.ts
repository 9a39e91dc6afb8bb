import type { EventChunk, EventFile } from '../../../core/events/events.js';
import { countBefore } from '../../../core/math/search.js';
import { clamp } from '../../../core/math/statistics.js';
import type { Instant } from '../../../core/time/instant.js';
import type { Span } from '../../../core/time/span.js';
import { type EventBlock, pickEvents } from './event-block.js';
import type { TimeMap } from './onto-orbit.js';

/** One electronvolt, which is finer than any mission's channels. */
export const KEV_PER_CHANNEL = 0.001;
const HIGHEST_CHANNEL = 2 ** 32 - 1;

/** An event with no energy gets channel 0, and one beyond the last channel (4 GeV) gets the last. */
function channelsOf(energiesKev: Float64Array): Uint32Array {
  const channels = new Uint32Array(energiesKev.length);
  for (let i = 0; i < channels.length; i++) {
    channels[i] = clamp(Math.round(energiesKev[i] / KEV_PER_CHANNEL), 0, HIGHEST_CHANNEL);
  }
  return channels;
}

/** The part of one file that a replay plays, in mission time. */
export class Track implements Span {
  readonly name: string;
  readonly startS: number;
  readonly endS: number;
  private readonly offsetS: number;
  /** Each span's start and end in turn, so that a time is in a span if an odd number of edges is not after it. */
  private readonly edgesS: Float64Array;

  /** @param spans ascending, and at least one */
  constructor(
    private readonly file: EventFile,
    spans: readonly Span[],
    private readonly map: TimeMap,
    epoch: Instant,
  ) {
    this.name = file.name;
    this.edgesS = Float64Array.from(spans.flatMap(({ startS, endS }) => [startS, endS]));
    [this.startS, this.endS] = [spans[0].startS, spans[spans.length - 1].endS];
    this.offsetS = file.epoch.secondsSince(epoch);
  }

  /** In the file's order, which may not be that of time. */
  async *blocks(): AsyncGenerator<EventBlock> {
    // The margin keeps an event on the very edge from being lost to the map's rounding.
    const window = { startS: this.map.toFileS(this.startS) - 1, endS: this.map.toFileS(this.endS) + 1 };
    for await (const chunk of this.file.chunks()) yield this.blockOf(chunk, window);
  }

  private blockOf({ timesS, energiesKev, detectors, chipWasOff }: EventChunk, window: Span): EventBlock {
    const { edgesS, map, offsetS } = this;
    const kept = new Uint32Array(timesS.length);
    let count = 0;
    let next = 0;
    for (let i = 0; i < timesS.length; i++) {
      const fileS = offsetS + timesS[i];
      if (fileS < window.startS || fileS > window.endS || chipWasOff?.[i]) continue;
      const tS = (timesS[i] = map.toMissionS(fileS));
      if (!(next > 0 && next < edgesS.length && tS >= edgesS[next - 1] && tS < edgesS[next])) {
        for (next = countBefore(edgesS, tS); edgesS[next] === tS;) next++;
      }
      if (next % 2 === 1) kept[count++] = i;
    }
    const block = { timesS, channels: energiesKev && channelsOf(energiesKev), detectors };
    return count === timesS.length ? block : pickEvents(block, kept.subarray(0, count));
  }
}
