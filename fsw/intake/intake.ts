import { quote } from '../../core/input/input-error.js';
import type { Instant } from '../../core/time/instant.js';
import { nearestWholeSecond } from '../../core/time/whole-second.js';
import {
  type BoardHello,
  type EventCode,
  type IntakeCounters,
  type PhotonBatch,
  type PulsePerSecond,
  instantOf,
} from '../../proto/messages.js';
import type { Raise } from '../ports.js';
import { BatchOrder, type OrderState, type Outcome, type PlacedBatch } from './batch-order.js';
import { BoardClock, type ClockState, type ProperGain } from './board-clock.js';
import { type EnergyBand, batchProblem, helloProblem, timesInBand } from './board-messages.js';
import type { PhotonBlock } from './photon-block.js';
import type { IntakeSettings } from './settings.js';

/** A condition that persists is reported this often. The counters miss nothing. */
const REPEAT_EVENT_S = 60;
/** Blocks meet exactly across a clock correction smaller than this. */
const SEAM_S = 1e-3;
/** After a gap, this many batches each bring a request for a hello. A board on a one-way link never answers. */
const HELLO_TRIES = 16;
/** How long after a reset a board that names its pulses per second may take to send one. */
const PULSE_WAIT_S = 5;
/** A pulse confirms the clock if they agree this well. */
const PULSE_AGREEMENT_S = 1e-5;

export interface IntakeSnapshot {
  readonly presentS: number;
  readonly counters: IntakeCounters;
  readonly boot?: { readonly board: BoardHello; readonly order: OrderState; readonly clock?: ClockState };
}

/** With no energy cut, `timesS` are the times of the last events of `batch`. */
export interface IntakeBlock extends PhotonBlock {
  readonly batch: PhotonBatch;
}

/** What is known of the board since its last reset. The clock is missing until some tick can be tied to a time. */
interface Boot {
  readonly board: BoardHello;
  readonly order: BatchOrder;
  clock?: BoardClock;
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

function isSameBoot(a: BoardHello, b: BoardHello): boolean {
  return a.bootId === b.bootId && a.tickS === b.tickS && a.counterBits === b.counterBits;
}

function seconds(valueS: number): string {
  return `${Number(valueS.toPrecision(4))} s`;
}

/** Turns a board's messages into blocks of photons in mission time, and accounts for every event that is not in them. */
export class Intake {
  private readonly counts: { -readonly [Name in keyof IntakeCounters]: number };
  private readonly raisedAtS = new Map<EventCode, number>();
  private boot?: Boot;
  /** The real board's boot, while an adapter keeps time in its place. */
  private suspended?: Boot;
  private presentS: number;
  /** How many more times a hello is to be asked for. */
  private helloTries = 0;
  private lossAtReport = { frames: 0, gaps: 0 };
  /** Pulses per second have been saying which second they are. */
  private hasNamedPulses = false;
  /** Present while the counter is tied to no known time. The alarm may wait for a pulse until `alarmAtS`. */
  private untied?: { alarmAtS: number };
  private spareS = new Float64Array(0);
  private isSpareFree = false;

  constructor(
    private readonly epoch: Instant,
    private readonly settings: IntakeSettings,
    private readonly raise: Raise,
    snapshot?: IntakeSnapshot,
    /** Left out, a board that keeps proper time is taken to keep mission time. */
    private readonly properGainS?: ProperGain,
  ) {
    this.counts = { ...(snapshot?.counters ?? NO_COUNTS) };
    this.presentS = snapshot?.presentS ?? 0;
    if (snapshot?.boot) {
      const { board, order, clock } = snapshot.boot;
      this.boot = { board, order: new BatchOrder(board, settings, order) };
      if (clock) this.boot.clock = new BoardClock(clock, settings.ppsAveraging);
    }
  }

  get board(): BoardHello | undefined {
    return this.boot?.board;
  }

  /** True before the first hello, after a reset that none announced, and after any gap, which could hide one. */
  get needsHello(): boolean {
    return !this.boot || this.helloTries > 0;
  }

  get counters(): IntakeCounters {
    return { ...this.counts };
  }

  hello(board: BoardHello): void {
    const problem = helloProblem(board);
    if (problem) return this.refuse('hello', problem);
    this.helloTries = 0;
    if (board.provisional) return this.standIn(board);
    if (this.board?.provisional) [this.boot, this.suspended] = [this.suspended, undefined];
    const known = this.board;
    if (known && isSameBoot(known, board)) return;
    const zeroS = board.counterZero && instantOf(board.counterZero).secondsSince(this.epoch);
    this.startBoot(board, known ? zeroS : (this.settings.counterZeroS ?? zeroS));
    this.untied = undefined;
    if (!known)
      this.raise('boardConnected', 'info', `board ${quote(board.name)} has a tick of ${seconds(board.tickS)}`);
    else if (zeroS !== undefined) this.raise('boardReset', 'warning', 'the board was reset, and knows the time');
    else if (this.hasNamedPulses) {
      this.untied = { alarmAtS: this.presentS + PULSE_WAIT_S };
      this.raise('boardReset', 'warning', 'the board was reset; its next pulse per second will give the time');
    } else this.loseTime('boardReset', 'the board was reset, and does not say how long that took');
  }

  pulse({ tick, time }: PulsePerSecond): void {
    if (!this.boot) return;
    if (time && !(time.fraction >= 0 && time.fraction < 1)) return this.refuse('pulse per second', 'it names no time');
    const unwrapped = this.boot.order.unwrap(tick);
    const namedS = time && instantOf(time).secondsSince(this.epoch);
    const isBelieved = namedS !== undefined && Math.abs(namedS - this.presentS) <= this.settings.maxGapS;
    if (namedS !== undefined && !isBelieved) this.doubtDate(namedS);
    if (isBelieved) this.boot.clock ??= this.newClock(this.boot.board, unwrapped, namedS);
    const { clock } = this.boot;
    if (!clock) return;
    const trueS = isBelieved ? namedS : this.nearestPulseS(clock.secondsAt(unwrapped));
    const aheadS = clock.discipline(unwrapped, trueS);
    if (isBelieved && Math.abs(clock.secondsAt(unwrapped) - namedS) < PULSE_AGREEMENT_S) this.confirmTime();
    if (aheadS === 0) return;
    const remedy = isBelieved ? 'corrected' : 'moved to the nearest second, though the pulse does not say which it is';
    this.raise('clockJump', 'warning', `the board's clock was ${seconds(aheadS)} from the pulse per second: ${remedy}`);
  }

  batch(batch: PhotonBatch, band: EnergyBand): IntakeBlock[] {
    if (!this.boot) return [];
    const problem = batchProblem(batch, this.boot.board);
    // A lockstep board that is kept waiting repeats an empty batch, as often as the wall clock has it.
    if (batch.endTick !== batch.startTick) this.helloTries = Math.max(0, this.helloTries - 1);
    if (problem) {
      this.refuse('batch', problem);
      return batch.awaitsProceed ? this.flush(band) : [];
    }
    const blocks = this.settle(this.boot, this.boot.order.add(batch), band);
    if (this.boot.order.hasStrays) this.doubtBoot();
    if (this.untied && this.presentS > this.untied.alarmAtS) {
      this.loseTime('clockJump', "no pulse per second has given the time since the board's reset");
    }
    return blocks;
  }

  /** Takes the link's count of lost frames. Where a reset brings the counter round to the same reading, no gap shows. */
  hearLoss(frames: number): void {
    const { gaps } = this.counts;
    if (frames > this.lossAtReport.frames && gaps === this.lossAtReport.gaps) this.doubtBoot();
    this.lossAtReport = { frames, gaps };
  }

  /** Gives up the batches that wait for a missing one: at the end of a stream. */
  flush(band: EnergyBand): IntakeBlock[] {
    return this.boot ? this.settle(this.boot, this.boot.order.flush(), band) : [];
  }

  /** Says that no block given so far will be read again, so the next may use the same storage. */
  recycle(): void {
    this.isSpareFree = true;
  }

  /** The mission time of a counter reading; the present, if the reading cannot be placed or is wild. */
  missionS(tick: bigint): number {
    if (!this.boot?.clock) return this.presentS;
    const tS = this.boot.clock.secondsAt(this.boot.order.unwrap(tick)) - this.settings.offsetS;
    return Math.abs(tS - this.presentS) <= this.settings.maxGapS ? tS : this.presentS;
  }

  /** Batches still waiting for a missing one are left out: after a restart they count as lost. */
  snapshot(): IntakeSnapshot {
    const { presentS, counters } = this;
    const boot = this.board?.provisional ? this.suspended : this.boot;
    if (!boot) return { presentS, counters };
    const clock = boot.clock && { clock: boot.clock.snapshot() };
    return { presentS, counters, boot: { board: boot.board, order: boot.order.snapshot(), ...clock } };
  }

  private doubtBoot(tries: number = HELLO_TRIES): void {
    this.helloTries = Math.max(this.helloTries, tries);
  }

  private loseTime(code: 'boardReset' | 'clockJump', text: string): void {
    this.untied = { alarmAtS: Infinity };
    this.raise(code, 'alarm', text);
  }

  private confirmTime(): void {
    const wasAlarmed = this.untied?.alarmAtS === Infinity;
    [this.untied, this.hasNamedPulses] = [undefined, true];
    if (wasAlarmed) this.raise('clockJump', 'info', "the pulse per second has given the board's time again");
  }

  private standIn(board: BoardHello): void {
    if (!this.board?.provisional) this.suspended = this.boot;
    else if (isSameBoot(this.board, board)) return;
    this.startBoot(board, undefined);
  }

  private startBoot(board: BoardHello, zeroS: number | undefined): void {
    const clock = zeroS === undefined ? undefined : this.newClock(board, 0n, zeroS);
    const frontier = clock ? BigInt(Math.round(Math.max(0, this.presentS - clock.secondsAt(0n)) / clock.tickS)) : 0n;
    // What a board sent before it was first heard is no loss; after a reset, every event is owed.
    const state = { frontier: String(frontier), started: false, expected: this.boot && 0 };
    this.boot = { board, order: new BatchOrder(board, this.settings, state), clock };
  }

  private newClock(board: BoardHello, tick: bigint, anchorS: number): BoardClock {
    const secondsPerTick = board.tickS / (1 + this.settings.driftPpm * 1e-6);
    return new BoardClock({ anchorTick: String(tick), anchorS, secondsPerTick, pulses: 0 }, this.settings.ppsAveraging);
  }

  private nearestPulseS(tS: number): number {
    return nearestWholeSecond(this.epoch.plus(tS)).secondsSince(this.epoch);
  }

  private settle(boot: Boot, outcomes: readonly Outcome[], band: EnergyBand): IntakeBlock[] {
    const blocks: IntakeBlock[] = [];
    for (const outcome of outcomes) {
      if (outcome.kind === 'next') {
        if (outcome.isBreak) this.doubtBoot();
        this.countGap(outcome.gapTicks * boot.board.tickS, outcome.lost);
        const block = this.blockOf(boot, outcome.placed, band);
        if (block) blocks.push(block);
      } else if ('tick' in outcome) this.followCounter(boot, outcome);
      else this.countDropped(outcome.kind, outcome.batch.deltaTicks.length);
    }
    return blocks;
  }

  private countGap(gapS: number, lost: number): void {
    this.counts.lost += lost;
    if (gapS === 0) {
      if (lost > 0) this.raiseSparingly('dataGap', 'warning', `${lost} events were lost`);
      return;
    }
    this.counts.gaps++;
    this.counts.gapS += gapS;
    this.raise('dataGap', lost > 0 ? 'warning' : 'info', `no data for ${seconds(gapS)}; ${lost} events were lost`);
  }

  private countDropped(kind: 'duplicate' | 'late' | 'wild', events: number): void {
    this.doubtBoot();
    if (kind === 'wild') return this.refuse('batch', 'its ticks do not fit those around it');
    if (kind === 'duplicate') {
      this.counts.duplicates += events;
      return;
    }
    // They were counted as lost when their gap was closed.
    this.counts.lost = Math.max(0, this.counts.lost - events);
    this.counts.received += events;
    this.counts.late += events;
  }

  private followCounter({ board, clock }: Boot, { kind, tick, byTicks }: Extract<Outcome, { tick: bigint }>): void {
    clock?.step(tick, this.presentS + this.settings.offsetS);
    this.doubtBoot(kind === 'reset' ? Infinity : HELLO_TRIES);
    if (kind === 'reset') this.loseTime('boardReset', "the board's counter restarted, with no hello");
    else this.loseTime('clockJump', `the board's counter jumped by ${seconds(byTicks * board.tickS)}`);
  }

  /** A board that gives no date, or one beyond belief, starts at the present. */
  private clockFor(boot: Boot, start: bigint): BoardClock {
    const nowS = this.presentS + this.settings.offsetS;
    boot.clock ??= this.newClock(boot.board, start, nowS);
    const startS = boot.clock.secondsAt(start);
    if (Math.abs(startS - nowS) > this.settings.maxGapS) {
      this.doubtDate(startS);
      boot.clock.step(start, nowS);
    }
    return boot.clock;
  }

  private blockOf(boot: Boot, { batch, start, end }: PlacedBatch, band: EnergyBand): IntakeBlock | undefined {
    const clock = this.clockFor(boot, start);
    if (boot.board.keepsProperTime && this.properGainS) clock.followProperTime(start, end, this.properGainS);
    const taggedStartS = clock.secondsAt(start) - this.settings.offsetS;
    const endS = clock.secondsAt(end) - this.settings.offsetS;
    const startS = taggedStartS < this.presentS + SEAM_S ? this.presentS : taggedStartS;
    const inBandS = timesInBand(batch, boot.board, band, taggedStartS, clock.tickS, this.borrow(batch));
    // Mission time never runs back: after a correction, events wait out the overlap.
    let early = 0;
    while (early < inBandS.length && inBandS[early] < startS) early++;
    this.countEvents(batch, inBandS.length, early);
    if (endS < startS || (endS === this.presentS && batch.samples.length === 0)) return undefined;
    const samples = batch.samples.map((sample) => ({
      phaseCycles: sample.phaseCycles,
      phaseSigmaCycles: sample.phaseSigmaCycles,
      frequencyHz: sample.frequencyHz,
      frequencySigmaHz: sample.frequencySigmaHz,
      startS: this.missionS(sample.startTick),
      endS: this.missionS(sample.endTick),
    }));
    this.presentS = endS;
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
    this.raiseSparingly(
      'boardOverflow',
      'warning',
      `the board's buffer is full: ${this.counts.overflowed} events lost`,
    );
  }

  private doubtDate(statedS: number): void {
    const text = `the board's time is ${seconds(statedS - this.presentS)} from mission time, and is not used`;
    this.raiseSparingly(
      'clockJump',
      'alarm',
      `${text}; check the scenario's epoch (\`now\` on a real bench), or raise maxGapS`,
      3600,
    );
  }

  private refuse(what: string, problem: string): void {
    this.raiseSparingly('badBoardMessage', 'warning', `a ${what} from the board was dropped: ${problem}`);
  }

  private raiseSparingly(code: EventCode, severity: 'warning' | 'alarm', text: string, everyS = REPEAT_EVENT_S): void {
    if (this.presentS < (this.raisedAtS.get(code) ?? -Infinity) + everyS) return;
    this.raisedAtS.set(code, this.presentS);
    this.raise(code, severity, text);
  }
}
