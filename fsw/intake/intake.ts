import type { Instant } from '../../core/time/instant.js';
import type { BoardHello, IntakeCounters, PhotonBatch, PulsePerSecond } from '../../proto/messages.js';
import type { Raise } from '../ports.js';
import type { Outcome, PlacedBatch } from './batch-order.js';
import type { ProperGain } from './board-clock.js';
import { type EnergyBand, batchProblem, timesInBand } from './board-messages.js';
import { Notices, seconds } from './notices.js';
import type { PhotonBlock } from './photon-block.js';
import type { IntakeSettings } from './settings.js';
import { type Boot, type TimeSnapshot, Timekeeper } from './timekeeper.js';

/** Blocks meet exactly across a clock correction smaller than this. */
const SEAM_S = 1e-3;

export interface IntakeSnapshot extends TimeSnapshot {
  readonly counters: IntakeCounters;
}

/** With no energy cut, `timesS` are the times of the last events of `batch`. */
export interface IntakeBlock extends PhotonBlock {
  readonly batch: PhotonBatch;
}

const NO_COUNTS: IntakeCounters = {
  received: 0,
  cut: 0,
  lost: 0,
  overflowed: 0,
  duplicates: 0,
  late: 0,
  gaps: 0,
  gapS: 0,
};

/** Turns a board's messages into blocks of photons in mission time, and accounts for every event that is not in them. */
export class Intake {
  private readonly time: Timekeeper;
  private readonly counts: { -readonly [Name in keyof IntakeCounters]: number };
  private readonly notices: Notices;
  private lossAtReport = { frames: 0, gaps: 0 };
  private spareS = new Float64Array(0);
  private isSpareFree = false;

  constructor(
    epoch: Instant,
    private readonly settings: IntakeSettings,
    raise: Raise,
    snapshot?: IntakeSnapshot,
    /** Left out, a board that keeps proper time is taken to keep mission time. */
    private readonly properGainS?: ProperGain,
  ) {
    this.counts = { ...(snapshot?.counters ?? NO_COUNTS) };
    this.notices = new Notices(raise, () => this.time.presentS);
    this.time = new Timekeeper(epoch, settings, this.notices, snapshot);
  }

  get counters(): IntakeCounters {
    return { ...this.counts };
  }

  get board(): BoardHello | undefined {
    return this.time.board;
  }

  get needsHello(): boolean {
    return this.time.needsHello;
  }

  hello(board: BoardHello): void {
    this.time.hello(board);
  }

  pulse(pulse: PulsePerSecond): void {
    this.time.pulse(pulse);
  }

  missionS(tick: bigint): number {
    return this.time.missionS(tick);
  }

  batch(batch: PhotonBatch, band: EnergyBand): IntakeBlock[] {
    const { boot } = this.time;
    if (!boot) return [];
    const problem = batchProblem(batch, boot.board);
    // A lockstep board that is kept waiting repeats an empty batch, as often as the wall clock has it.
    if (batch.endTick !== batch.startTick) this.time.missHello();
    if (problem) {
      this.notices.refuse('batch', problem);
      return batch.awaitsProceed ? this.flush(band) : [];
    }
    const blocks = this.settle(boot, boot.order.add(batch), band);
    if (boot.order.hasStrays) this.time.doubtBoot();
    this.time.checkPulseCame();
    return blocks;
  }

  /** Takes the link's count of lost frames. Where a reset brings the counter round to the same reading, no gap shows. */
  hearLoss(frames: number): void {
    const { gaps } = this.counts;
    if (frames > this.lossAtReport.frames && gaps === this.lossAtReport.gaps) this.time.doubtBoot();
    this.lossAtReport = { frames, gaps };
  }

  /** Gives up the batches that wait for a missing one: at the end of a stream. */
  flush(band: EnergyBand): IntakeBlock[] {
    const { boot } = this.time;
    return boot ? this.settle(boot, boot.order.flush(), band) : [];
  }

  /** Says that no block given so far will be read again, so the next may use the same storage. */
  recycle(): void {
    this.isSpareFree = true;
  }

  /** Batches still waiting for a missing one are left out: after a restart they count as lost. */
  snapshot(): IntakeSnapshot {
    return { presentS: this.time.presentS, counters: this.counters, ...this.time.bootSnapshot() };
  }

  private settle(boot: Boot, outcomes: readonly Outcome[], band: EnergyBand): IntakeBlock[] {
    const blocks: IntakeBlock[] = [];
    for (const outcome of outcomes) {
      if (outcome.kind === 'next') {
        if (outcome.isBreak) this.time.doubtBoot();
        this.countGap(outcome.gapTicks * boot.board.tickS, outcome.lost);
        const block = this.blockOf(boot, outcome.placed, band);
        if (block) blocks.push(block);
      } else if ('tick' in outcome) this.time.followCounter(boot, outcome);
      else this.countDropped(outcome.kind, outcome.batch.deltaTicks.length);
    }
    return blocks;
  }

  private countGap(gapS: number, lost: number): void {
    this.counts.lost += lost;
    if (gapS === 0) {
      if (lost > 0) this.notices.sparingly('dataGap', 'warning', `${lost} events were lost`);
      return;
    }
    this.counts.gaps++;
    this.counts.gapS += gapS;
    this.notices.raise(
      'dataGap',
      lost > 0 ? 'warning' : 'info',
      `no data for ${seconds(gapS)}; ${lost} events were lost`,
    );
  }

  private countDropped(kind: 'duplicate' | 'late' | 'wild', events: number): void {
    this.time.doubtBoot();
    if (kind === 'wild') return this.notices.refuse('batch', 'its ticks do not fit those around it');
    if (kind === 'duplicate') {
      this.counts.duplicates += events;
      return;
    }
    // They were counted as lost when their gap was closed.
    this.counts.lost = Math.max(0, this.counts.lost - events);
    this.counts.received += events;
    this.counts.late += events;
  }

  private blockOf(boot: Boot, { batch, start, end }: PlacedBatch, band: EnergyBand): IntakeBlock | undefined {
    const clock = this.time.clockFor(boot, start);
    if (boot.board.keepsProperTime && this.properGainS) clock.followProperTime(start, end, this.properGainS);
    const taggedStartS = clock.secondsAt(start) - this.settings.offsetS;
    const endS = clock.secondsAt(end) - this.settings.offsetS;
    const startS = taggedStartS < this.time.presentS + SEAM_S ? this.time.presentS : taggedStartS;
    const inBandS = timesInBand(batch, boot.board, band, taggedStartS, clock.tickS, this.borrow(batch));
    // Mission time never runs back: after a correction, events wait out the overlap.
    let early = 0;
    while (early < inBandS.length && inBandS[early] < startS) early++;
    this.countEvents(batch, inBandS.length, early);
    if (endS < startS || (endS === this.time.presentS && batch.samples.length === 0)) return undefined;
    const samples = batch.samples.map((sample) => ({
      phaseCycles: sample.phaseCycles,
      phaseSigmaCycles: sample.phaseSigmaCycles,
      frequencyHz: sample.frequencyHz,
      frequencySigmaHz: sample.frequencySigmaHz,
      startS: this.time.missionS(sample.startTick),
      endS: this.time.missionS(sample.endTick),
    }));
    this.time.presentS = endS;
    return { startS, endS, timesS: early > 0 ? inBandS.subarray(early) : inBandS, samples, batch };
  }

  private borrow({ deltaTicks }: PhotonBatch): Float64Array | undefined {
    if (!this.isSpareFree) return undefined;
    this.isSpareFree = false;
    if (this.spareS.length < deltaTicks.length) this.spareS = new Float64Array(deltaTicks.length);
    return this.spareS;
  }

  private countEvents(batch: PhotonBatch, inBand: number, early: number): void {
    const { deltaTicks, overflowed, late = 0, duplicates = 0 } = batch;
    this.counts.received += deltaTicks.length + late;
    this.counts.cut += deltaTicks.length - inBand;
    this.counts.late += early + late;
    this.counts.duplicates += duplicates;
    this.counts.overflowed += overflowed;
    if (overflowed === 0) return;
    this.notices.sparingly(
      'boardOverflow',
      'warning',
      `the board's buffer is full: ${this.counts.overflowed} events lost`,
    );
  }
}
