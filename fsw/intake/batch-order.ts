import type { BoardHello, PhotonBatch } from '../../proto/messages.js';
import { spanTicksOf } from './board-messages.js';
import type { IntakeSettings } from './settings.js';

/** How many past batches and gaps are remembered, to know a repeat or a latecomer. */
const MEMORY = 256;
/** A batch this far ahead of one that arrived after it was not overtaking: its tick is wild. */
const WILD_LEAD_S = 600;
/** This many batches in a row on another time line show that the counter itself has moved. */
const STRAYS_TO_BELIEVE = 3;

/** A batch on a counter that does not wrap. */
export interface PlacedBatch {
  readonly batch: PhotonBatch;
  readonly start: bigint;
  readonly end: bigint;
}

/** What became of a batch. */
export type Outcome =
  /** `isBreak`: it does not join the last one, in ticks or in its count of events. */
  | {
      readonly kind: 'next';
      readonly placed: PlacedBatch;
      readonly gapTicks: number;
      readonly lost: number;
      readonly isBreak: boolean;
    }
  | { readonly kind: 'duplicate' | 'late' | 'wild'; readonly batch: PhotonBatch }
  /** The counter moved by itself, and carries on from `tick`. */
  | { readonly kind: 'jump' | 'reset'; readonly tick: bigint; readonly byTicks: number };

export interface OrderState {
  /** Where the last batch ended, in decimal; until one has come, where the first is expected. */
  readonly frontier: string;
  readonly started: boolean;
  /** What the next batch's `eventsBefore` should be, if that is known. */
  readonly expected?: number;
}

function isSame(a: PhotonBatch, b: Seen): boolean {
  return a.startTick === b.startTick && a.endTick === b.endTick && a.eventsBefore === b.eventsBefore;
}

type Seen = Pick<PhotonBatch, 'startTick' | 'endTick' | 'eventsBefore'>;

function copyOf(batch: PhotonBatch): PhotonBatch {
  const { deltaTicks, channels, detectors } = batch;
  return { ...batch, deltaTicks: deltaTicks.slice(), channels: channels.slice(), detectors: detectors.slice() };
}

function remember<Item>(items: Item[], item: Item): void {
  if (items.push(item) > 2 * MEMORY) items.splice(0, MEMORY);
}

/** Unwraps one boot's batches and puts them in order, telling repeats, gaps, wild ticks and counter jumps apart. */
export class BatchOrder {
  private frontier: bigint;
  private started: boolean;
  private expected?: number;
  /** Batches ahead of the frontier, in order of arrival. */
  private held: PlacedBatch[] = [];
  private strays: PlacedBatch[] = [];
  private readonly seen: Seen[] = [];
  private readonly gaps: { readonly start: bigint; readonly end: bigint }[] = [];

  constructor(
    private readonly board: BoardHello,
    private readonly settings: IntakeSettings,
    state: OrderState,
  ) {
    this.frontier = BigInt(state.frontier);
    this.started = state.started;
    this.expected = state.expected;
  }

  /** Whether batches on another time line are waiting to be believed. */
  get hasStrays(): boolean {
    return this.strays.length > 0;
  }

  /** The reading of the unwrapped counter that is nearest to the frontier. */
  unwrap(tick: bigint): bigint {
    const nearest = this.frontier + BigInt.asIntN(this.board.counterBits, tick - this.frontier);
    return nearest < 0n && !this.started ? tick : nearest;
  }

  add(batch: PhotonBatch): Outcome[] {
    const outcomes: Outcome[] = [];
    let placed = this.place(batch);
    if (!this.started) [this.frontier, this.started] = [placed.start, true];
    if (placed.start === this.frontier && this.held.length === 0 && !this.hasStrays) return [this.advanceTo(placed)];
    // It may have to wait, and the caller is free to use its storage again.
    placed = { ...placed, batch: copyOf(batch) };
    const aheadS = this.secondsOf(placed.start - this.frontier);
    if (aheadS < 0 || aheadS > this.settings.maxGapS) this.addOutOfLine(placed, outcomes);
    else if (this.held.some((other) => isSame(batch, other.batch))) outcomes.push({ kind: 'duplicate', batch });
    else {
      this.dropStrays(outcomes);
      this.held.push(placed);
    }
    this.release(batch.awaitsProceed, outcomes);
    return outcomes;
  }

  /** Stops waiting for missing batches. */
  flush(): Outcome[] {
    const outcomes: Outcome[] = [];
    this.release(true, outcomes);
    return outcomes;
  }

  snapshot(): OrderState {
    const { started, expected } = this;
    return { frontier: String(this.frontier), started, ...(expected !== undefined && { expected }) };
  }

  private secondsOf(ticks: bigint): number {
    return Number(ticks) * this.board.tickS;
  }

  private place(batch: PhotonBatch): PlacedBatch {
    let start = this.unwrap(batch.startTick);
    // After an outage of over half a wrap a batch seems to lie in the past, but its event count shows otherwise.
    if (this.started && start < this.frontier && batch.eventsBefore > (this.expected ?? Infinity)) {
      const later = start + (1n << BigInt(this.board.counterBits));
      if (this.secondsOf(later - this.frontier) <= this.settings.maxGapS) start = later;
    }
    return { batch, start, end: start + spanTicksOf(batch, this.board) };
  }

  private addOutOfLine(placed: PlacedBatch, outcomes: Outcome[]): void {
    const { batch, start, end } = placed;
    const isBehind = start < this.frontier;
    if (isBehind && start === end) return;
    if (this.seen.some((other) => isSame(batch, other))) {
      outcomes.push({ kind: 'duplicate', batch });
    } else if (this.gaps.some((gap) => gap.start <= start && end <= gap.end)) {
      this.markSeen(batch);
      outcomes.push({ kind: 'late', batch });
    } else {
      if (this.strays.at(-1)?.end !== start) this.dropStrays(outcomes);
      this.strays.push(placed);
      const countsOn =
        isBehind && batch.eventsBefore > 0 && batch.eventsBefore === this.expected && end > this.frontier;
      if (countsOn || this.strays.length >= STRAYS_TO_BELIEVE) this.followStrays(outcomes);
    }
  }

  private dropStrays(outcomes: Outcome[]): void {
    for (const { batch } of this.strays.splice(0)) outcomes.push({ kind: 'wild', batch });
  }

  private followStrays(outcomes: Outcome[]): void {
    this.release(true, outcomes);
    const [{ start, batch }] = this.strays;
    const wasReset = batch.eventsBefore < (this.expected ?? 0);
    outcomes.push({ kind: wasReset ? 'reset' : 'jump', tick: start, byTicks: Number(start - this.frontier) });
    if (wasReset) this.expected = 0;
    this.frontier = start;
    this.gaps.length = 0;
    this.held = this.strays.splice(0);
  }

  private release(everything: boolean, outcomes: Outcome[]): void {
    while (this.held.length > 0) {
      const first = this.held.reduce((a, b) => (b.start < a.start || (b.start === a.start && b.end < a.end) ? b : a));
      if (first.start > this.frontier && !everything && !this.hasWaitedEnough(first)) return;
      const arrival = this.held.indexOf(first);
      this.held = this.held.filter((other, i) => {
        const isWild = i < arrival && this.secondsOf(other.start - first.end) > WILD_LEAD_S;
        if (isWild) outcomes.push({ kind: 'wild', batch: other.batch });
        return !isWild && i !== arrival;
      });
      outcomes.push(first.start < this.frontier ? { kind: 'wild', batch: first.batch } : this.advanceTo(first));
    }
  }

  private hasWaitedEnough(first: PlacedBatch): boolean {
    const { reorderBatches, reorderWindowS } = this.settings;
    return (
      this.held.length > reorderBatches || this.held.some(({ end }) => this.secondsOf(end - first.end) > reorderWindowS)
    );
  }

  private advanceTo(placed: PlacedBatch): Outcome {
    const { batch, start, end } = placed;
    const gapTicks = Number(start - this.frontier);
    const lost = Math.max(0, batch.eventsBefore - (this.expected ?? batch.eventsBefore));
    // A board that does not count its events always says 0.
    const isBreak =
      gapTicks > 0 || (batch.eventsBefore > 0 && batch.eventsBefore !== (this.expected ?? batch.eventsBefore));
    if (gapTicks > 0) remember(this.gaps, { start: this.frontier, end: start });
    if (end > start) this.markSeen(batch);
    this.frontier = end;
    this.expected = batch.eventsBefore + batch.deltaTicks.length;
    return { kind: 'next', placed, gapTicks, lost, isBreak };
  }

  private markSeen({ startTick, endTick, eventsBefore }: PhotonBatch): void {
    remember(this.seen, { startTick, endTick, eventsBefore });
  }
}
