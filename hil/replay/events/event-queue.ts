import { InputError } from '../../../core/input/input-error.js';
import { countBefore } from '../../../core/math/search.js';
import { type EventBlock, mergeBlocks, sliceBlock, sortBlock } from './event-block.js';

/** One step of a replay takes no more than this from a file, however dense its events. */
export const MOST_EVENTS_A_STEP = 2 ** 17;
/** How many rows an event may lie from its place in time. */
export const REORDER_EVENTS = 2 ** 18;

/** One file's events in order of time, read ahead by a bounded amount. */
export class EventQueue {
  private readonly blocks: EventBlock[] = [];
  private held = 0;
  private takenToS = -Infinity;
  private isRead = false;

  /** @param source blocks in the file's order, each in any order */
  constructor(
    private readonly fileName: string,
    private readonly source: AsyncGenerator<EventBlock>,
  ) {}

  /** `wantedS`, or the earlier time that keeps a step within its limit. */
  async reachS(wantedS: number): Promise<number> {
    while (!this.isRead && this.held <= MOST_EVENTS_A_STEP + REORDER_EVENTS) {
      const next = await this.source.next();
      if (next.done) this.isRead = true;
      else if (next.value.timesS.length > 0) this.insert(sortBlock(next.value));
    }
    let index = MOST_EVENTS_A_STEP;
    for (const { timesS } of this.blocks) {
      if (index < timesS.length) return this.checkedLimit(Math.min(wantedS, timesS[index]));
      index -= timesS.length;
    }
    return wantedS;
  }

  /** Removes the events before `endS`, which `reachS` has allowed. */
  take(endS: number): EventBlock[] {
    const taken: EventBlock[] = [];
    this.takenToS = endS;
    while (this.blocks.length > 0 && this.blocks[0].timesS[0] < endS) {
      const block = this.blocks[0];
      const count = countBefore(block.timesS, endS);
      taken.push(sliceBlock(block, 0, count));
      this.held -= count;
      if (count < block.timesS.length) this.blocks[0] = sliceBlock(block, count);
      else this.blocks.shift();
    }
    return taken;
  }

  async close(): Promise<void> {
    await this.source.return(undefined);
  }

  private checkedLimit(limitS: number): number {
    if (limitS === this.blocks[0].timesS[0] && limitS <= this.takenToS) {
      throw new InputError(this.fileName, `over ${MOST_EVENTS_A_STEP} events have one time`, 'check the time column');
    }
    return limitS;
  }

  /** Merges the block with only those held events that it overlaps. */
  private insert(block: EventBlock): void {
    const firstS = block.timesS[0];
    if (firstS < this.takenToS) {
      const problem = `its events are out of order by over ${REORDER_EVENTS} rows`;
      throw new InputError(this.fileName, problem, 'sort it by time, as with "ftsort FILE sorted.evt TIME"');
    }
    this.held += block.timesS.length;
    const overlapped = [block];
    for (let last = this.blocks.pop(); last; last = this.blocks.pop()) {
      const kept = last.timesS[last.timesS.length - 1] <= firstS ? Infinity : countBefore(last.timesS, firstS);
      overlapped.unshift(sliceBlock(last, kept));
      if (kept === 0) continue;
      this.blocks.push(sliceBlock(last, 0, kept));
      break;
    }
    this.blocks.push(mergeBlocks(overlapped));
  }
}
