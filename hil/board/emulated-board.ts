import { batchAfter, emptyBatch } from '../../proto/empty-batch.js';
import { type Message, type MessageOf, type Proceed, type Slew, instantOf } from '../../proto/messages.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Board, BoardReply } from './board.js';
import { Instrument, type InstrumentOptions } from './instrument.js';
import { LinkFaults, hasLinkFaults } from './link-faults.js';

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
}

/** The emulator's side of the protocol, in lockstep or in real time. It has no timer and no I/O. */
export class EmulatedBoard implements Board {
  finished = false;
  readonly tamper?: (frame: Uint8Array) => Uint8Array[];
  private readonly instrument: Instrument;
  private readonly link: LinkFaults;
  private readonly isLockstep: boolean;
  private readonly mayRunAhead: boolean;
  private ticks = 0;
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
    this.link = new LinkFaults(scenario.faults, scenario.seed);
    if (hasLinkFaults(scenario.faults)) this.tamper = (frame) => this.link.tamper(frame);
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
    if (message.type === 'slew') this.slews = [...this.slews, message].slice(-MAX_WAITING_SLEWS);
    return message.type === 'helloRequest' ? this.instrument.greeting() : [];
  }

  poll(): Message[] {
    return this.request ? [this.request] : [];
  }

  advance(toS: number): BoardReply {
    if (this.isLockstep || this.isOver) return [];
    const lastTick = this.ticks + MAX_TICKS_AT_ONCE;
    return this.runWhile(() => this.ticks < lastTick && this.timeAfter(this.ticks + 1) <= toS);
  }

  private timeAfter(ticks: number): number {
    return Math.min(ticks * this.scenario.tickS, this.scenario.durationS);
  }

  private get isOver(): boolean {
    return this.timeAfter(this.ticks) >= this.scenario.durationS;
  }

  private proceed({ endTick, time, quietS = 0 }: Proceed): BoardReply {
    if (endTick !== this.request?.endTick) return [];
    this.finished = this.request.type === 'endOfStream';
    this.request = undefined;
    if (this.finished) return [];
    const messages = this.ticks === 0 ? this.catchUp(instantOf(time).secondsSince(this.scenario.epoch)) : [];
    this.quietUntilS = this.timeAfter(this.ticks) + (this.mayRunAhead ? Math.min(quietS, LONGEST_QUIET_S) : 0);
    // A board that hears nothing runs on, so time passes in an outage even in lockstep.
    return this.runWhile(() => !this.request, messages);
  }

  /** A flight software that is well past the epoch shows that this board has been restarted. */
  private catchUp(flightS: number): Message[] {
    const { tickS, detector } = this.scenario;
    if (flightS - Math.abs(detector.offsetS) < tickS / 2) return [];
    this.ticks = Math.round(flightS / tickS);
    return this.instrument.reset(this.timeAfter(this.ticks));
  }

  private runWhile(isDue: () => boolean, messages: Message[] = []): BoardReply {
    while (isDue() && !this.isOver) {
      const startS = (this.link.nowS = this.timeAfter(this.ticks));
      const reply = this.instrument.tick(startS, this.timeAfter(++this.ticks), this.slews.splice(0));
      if (!Array.isArray(reply))
        return reply.then((read) => this.runWhile(isDue, [...messages, ...this.outgoing(read)]));
      messages.push(...this.outgoing(reply));
    }
    if (!this.isOver || this.request) return messages;
    // Link faults end with the run: were this lost, a repeat of the last Proceed would pass for its answer.
    this.link.nowS = Infinity;
    this.request = { type: 'endOfStream', endTick: this.instrument.tickAt(this.scenario.durationS) };
    return [...messages, this.request];
  }

  private outgoing(messages: Message[]): Message[] {
    if (this.link.isDown) return this.link.doom(messages);
    const batch = messages.at(-1);
    if (!this.isLockstep || batch?.type !== 'photonBatch') return messages;
    const isQuiet = this.timeAfter(this.ticks) < this.quietUntilS - 1e-3;
    if (isQuiet && messages.length <= FEW.messages && batch.deltaTicks.length <= FEW.events) return messages;
    this.request = { ...batchAfter(batch), awaitsProceed: true };
    return messages.with(-1, { ...batch, awaitsProceed: true });
  }
}
