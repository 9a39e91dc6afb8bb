import { batchAfter, emptyBatch } from '../../proto/empty-batch.js';
import { type Message, type MessageOf, type Proceed, type Slew, instantOf } from '../../proto/messages.js';
import type { Scenario } from '../scenario/scenario.js';
import { flyBurns } from '../world/truth.js';
import type { Board, BoardReply } from './board.js';
import { Instrument, type InstrumentOptions } from './instrument.js';
import { LinkFaults } from './link-faults.js';
import { Ticks } from './ticks.js';

const MAX_WAITING_SLEWS = 16;
/** In real time, a late call to `advance` catches up by no more than this at once, which bounds its reply. */
const MAX_TICKS_AT_ONCE = 2000;
const LONGEST_QUIET_S = 300;
/** The board runs ahead only through ticks with no more than this, so that a bright source cannot flood the link. */
const FEW = { messages: 1, events: 2000 };

type Request = MessageOf<'photonBatch' | 'endOfStream'>;

export interface BoardOptions extends InstrumentOptions {
  /** The mission time at which a restarted board comes back, in real time. In lockstep it learns that from Proceed. */
  readonly startS?: number;
  /** A run that someone may be watching waits at every tick. */
  readonly speed?: number | 'max';
  /** In place of the scenario's link faults. */
  readonly link?: LinkFaults;
}

/** The emulator's side of the protocol, in lockstep or in real time. It has no timer and no I/O. */
export class EmulatedBoard implements Board {
  finished = false;
  readonly tamper: Board['tamper'];
  private readonly instrument: Instrument;
  private readonly link: LinkFaults;
  private readonly isLockstep: boolean;
  private readonly mayRunAhead: boolean;
  private readonly ticks: Ticks;
  /** In lockstep, the flight software has nothing to say until then. */
  private quietUntilS = 0;
  private slews: Slew[] = [];
  /** What has been asked of the flight software, and not yet answered. */
  private request?: Request;

  constructor(
    private readonly scenario: Scenario,
    options: BoardOptions = {},
  ) {
    this.instrument = new Instrument(scenario, options);
    this.isLockstep = scenario.clock === 'lockstep';
    this.link = options.link ?? new LinkFaults(scenario.faults, scenario.seed, scenario.durationS);
    this.tamper = this.link.isEmpty ? undefined : this.link.tamper;
    this.ticks = new Ticks(scenario);
    this.mayRunAhead = (options.speed ?? 'max') === 'max' && !this.tamper;
    if (!this.isLockstep) this.catchUp(options.startS ?? 0);
  }

  start(): Message[] {
    const tick = this.instrument.tickAt(0);
    if (this.isLockstep) this.request = { ...emptyBatch(tick, tick, 0), awaitsProceed: true };
    return [...this.instrument.greeting(), ...this.poll()];
  }

  handle(message: Message): BoardReply {
    if (message.type === 'proceed') return this.proceed(message);
    if (!this.isLockstep && this.link.isDown) return [];
    if (message.type === 'burnPlan') flyBurns(this.scenario, message);
    if (message.type === 'slew') this.slews = [...this.slews, message].slice(-MAX_WAITING_SLEWS);
    return message.type === 'helloRequest' ? this.instrument.greeting() : [];
  }

  poll(): Message[] {
    return this.request ? [this.request] : [];
  }

  advance(toS: number): BoardReply {
    if (this.isLockstep || this.ticks.isOver) return [];
    const untilS = Math.min(toS, this.ticks.nowS + MAX_TICKS_AT_ONCE * this.scenario.tickS);
    return this.runWhile(() => this.ticks.nextS <= untilS);
  }

  recycle(): void {
    this.instrument.recycle();
  }

  private proceed({ endTick, time, quietS = 0 }: Proceed): BoardReply {
    if (endTick !== this.request?.endTick) return [];
    const flightS = instantOf(time).secondsSince(this.scenario.epoch);
    this.finished = this.request.type === 'endOfStream';
    this.request = undefined;
    if (this.finished) {
      this.instrument.log.report(this.ticks.nowS);
      return [];
    }
    const messages = this.ticks.nowS === 0 ? this.catchUp(flightS) : [];
    this.instrument.log.noteFlightTime(flightS, this.ticks.nowS);
    this.quietUntilS = this.ticks.nowS + (this.mayRunAhead ? Math.min(quietS, LONGEST_QUIET_S) : 0);
    // A board that hears nothing runs on, so time passes in an outage even in lockstep.
    return this.runWhile(() => !this.request, messages);
  }

  /** A flight software that is well past the epoch shows that this board has been restarted. */
  private catchUp(flightS: number): Message[] {
    const { tickS, detector } = this.scenario;
    if (flightS - Math.abs(detector.offsetS) < tickS / 2) return [];
    this.ticks.skipTo(flightS);
    return this.instrument.reset(this.ticks.nowS);
  }

  private runWhile(isDue: () => boolean, messages: Message[] = []): BoardReply {
    while (isDue() && !this.ticks.isOver) {
      const { startS, endS } = (this.link.step = this.ticks.step());
      const reply = this.instrument.tick(startS, endS, this.slews.splice(0));
      if (!Array.isArray(reply))
        return reply.then((read) => this.runWhile(isDue, [...messages, ...this.outgoing(read)]));
      messages.push(...this.outgoing(reply));
    }
    if (!this.ticks.isOver || this.request) return messages;
    this.link.step = { startS: this.ticks.nowS, endS: this.ticks.nowS };
    this.request = { type: 'endOfStream', endTick: this.instrument.tickAt(this.scenario.durationS) };
    return [...messages, this.request];
  }

  private outgoing(messages: Message[]): Message[] {
    return this.link.send(this.link.isDown ? messages : this.asking(messages));
  }

  /** In lockstep, marks the batch at which the board waits. */
  private asking(messages: Message[]): Message[] {
    const batch = messages.at(-1);
    if (!this.isLockstep || batch?.type !== 'photonBatch') return messages;
    const isQuiet = this.ticks.nowS < this.quietUntilS - 1e-3;
    if (isQuiet && messages.length <= FEW.messages && batch.deltaTicks.length <= FEW.events) return messages;
    this.request = { ...batchAfter(batch), awaitsProceed: true };
    return messages.with(-1, { ...batch, awaitsProceed: true });
  }
}
