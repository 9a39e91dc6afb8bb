import { quote } from '../../core/input/input-error.js';
import type { Instant } from '../../core/time/instant.js';
import { nearestWholeSecond } from '../../core/time/whole-second.js';
import { type BoardHello, type PulsePerSecond, instantOf } from '../../proto/messages.js';
import { BatchOrder, type OrderState, type Outcome } from './batch-order.js';
import { BoardClock, type ClockState } from './board-clock.js';
import { helloProblem } from './board-messages.js';
import { type Notices, seconds } from './notices.js';
import type { IntakeSettings } from './settings.js';

/** After a gap, this many batches each bring a request for a hello. A board on a one-way link never answers. */
const HELLO_TRIES = 16;
/** How long after a reset a board that names its pulses per second may take to send one. */
const PULSE_WAIT_S = 5;
/** A pulse confirms the clock if they agree this well. */
const PULSE_AGREEMENT_S = 1e-5;

export interface TimeSnapshot {
  readonly presentS: number;
  readonly boot?: { readonly board: BoardHello; readonly order: OrderState; readonly clock?: ClockState };
}

/** What is known of the board since its last reset. The clock is missing until some tick can be tied to a time. */
export interface Boot {
  readonly board: BoardHello;
  readonly order: BatchOrder;
  clock?: BoardClock;
}

function isSameBoot(a: BoardHello, b: BoardHello): boolean {
  return a.bootId === b.bootId && a.tickS === b.tickS && a.counterBits === b.counterBits;
}

/** Ties the board's counter to mission time, through its hellos, its pulses per second, its resets and its jumps. */
export class Timekeeper {
  boot?: Boot;
  /** The end of the last block. */
  presentS: number;
  /** The real board's boot, while an adapter keeps time in its place. */
  private suspended?: Boot;
  /** How many more times a hello is to be asked for. */
  private helloTries = 0;
  /** Pulses per second have been saying which second they are. */
  private hasNamedPulses = false;
  /** Present while the counter is tied to no known time. The alarm may wait for a pulse until `alarmAtS`. */
  private untied?: { alarmAtS: number };

  constructor(
    private readonly epoch: Instant,
    private readonly settings: IntakeSettings,
    private readonly notices: Notices,
    snapshot?: TimeSnapshot,
  ) {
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

  hello(board: BoardHello): void {
    const problem = helloProblem(board);
    if (problem) return this.notices.refuse('hello', problem);
    this.helloTries = 0;
    if (board.provisional) return this.standIn(board);
    if (this.board?.provisional) [this.boot, this.suspended] = [this.suspended, undefined];
    const known = this.board;
    if (known && isSameBoot(known, board)) return;
    const zeroS = board.counterZero && instantOf(board.counterZero).secondsSince(this.epoch);
    this.startBoot(board, known ? zeroS : (this.settings.counterZeroS ?? zeroS));
    this.untied = undefined;
    if (!known)
      this.notices.raise('boardConnected', 'info', `board ${quote(board.name)} has a tick of ${seconds(board.tickS)}`);
    else if (zeroS !== undefined)
      this.notices.raise('boardReset', 'warning', 'the board was reset, and knows the time');
    else if (this.hasNamedPulses) {
      this.untied = { alarmAtS: this.presentS + PULSE_WAIT_S };
      this.notices.raise('boardReset', 'warning', 'the board was reset; its next pulse per second will give the time');
    } else this.loseTime('boardReset', 'the board was reset, and does not say how long that took');
  }

  pulse({ tick, time }: PulsePerSecond): void {
    if (!this.boot) return;
    if (time && !(time.fraction >= 0 && time.fraction < 1))
      return this.notices.refuse('pulse per second', 'it names no time');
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
    this.notices.raise(
      'clockJump',
      'warning',
      `the board's clock was ${seconds(aheadS)} from the pulse per second: ${remedy}`,
    );
  }

  /** The mission time of a counter reading; the present, if the reading cannot be placed or is wild. */
  missionS(tick: bigint): number {
    if (!this.boot?.clock) return this.presentS;
    const tS = this.boot.clock.secondsAt(this.boot.order.unwrap(tick)) - this.settings.offsetS;
    return Math.abs(tS - this.presentS) <= this.settings.maxGapS ? tS : this.presentS;
  }

  /** The board may have been reset unseen. */
  doubtBoot(tries: number = HELLO_TRIES): void {
    this.helloTries = Math.max(this.helloTries, tries);
  }

  /** A batch has come in place of the hello that was asked for. */
  missHello(): void {
    this.helloTries = Math.max(0, this.helloTries - 1);
  }

  checkPulseCame(): void {
    if (this.untied && this.presentS > this.untied.alarmAtS)
      this.loseTime('clockJump', "no pulse per second has given the time since the board's reset");
  }

  followCounter({ board, clock }: Boot, { kind, tick, byTicks }: Extract<Outcome, { tick: bigint }>): void {
    clock?.step(tick, this.presentS + this.settings.offsetS);
    this.doubtBoot(kind === 'reset' ? Infinity : HELLO_TRIES);
    if (kind === 'reset') this.loseTime('boardReset', "the board's counter restarted, with no hello");
    else this.loseTime('clockJump', `the board's counter jumped by ${seconds(byTicks * board.tickS)}`);
  }

  /** A board that gives no date, or one beyond belief, starts at the present. */
  clockFor(boot: Boot, start: bigint): BoardClock {
    const nowS = this.presentS + this.settings.offsetS;
    boot.clock ??= this.newClock(boot.board, start, nowS);
    const startS = boot.clock.secondsAt(start);
    if (Math.abs(startS - nowS) > this.settings.maxGapS) {
      this.doubtDate(startS);
      boot.clock.step(start, nowS);
    }
    return boot.clock;
  }

  bootSnapshot(): Pick<TimeSnapshot, 'boot'> {
    const boot = this.board?.provisional ? this.suspended : this.boot;
    if (!boot) return {};
    const clock = boot.clock && { clock: boot.clock.snapshot() };
    return { boot: { board: boot.board, order: boot.order.snapshot(), ...clock } };
  }

  private loseTime(code: 'boardReset' | 'clockJump', text: string): void {
    this.untied = { alarmAtS: Infinity };
    this.notices.raise(code, 'alarm', text);
  }

  private confirmTime(): void {
    const wasAlarmed = this.untied?.alarmAtS === Infinity;
    [this.untied, this.hasNamedPulses] = [undefined, true];
    if (wasAlarmed) this.notices.raise('clockJump', 'info', "the pulse per second has given the board's time again");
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

  private doubtDate(statedS: number): void {
    const text = `the board's time is ${seconds(statedS - this.presentS)} from mission time, and is not used`;
    this.notices.sparingly(
      'clockJump',
      'alarm',
      `${text}; check the scenario's epoch (\`now\` on a real bench), or raise maxGapS`,
      3600,
    );
  }
}
