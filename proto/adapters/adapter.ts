import type { Instant } from '../../core/time/instant.js';
import type { Log } from '../log.js';
import type { Message, MessageOf } from '../messages.js';
import { Alignment } from './alignment.js';
import { type BoardConfig, tickSOf, ticksPerUnitOf, wrapTicksOf } from './board-config.js';
import { type CounterMemory, CounterTracker, type Fit } from './counter-tracker.js';
import { EventSorter } from './event-sorter.js';
import { readerOf } from './formats.js';
import type { Reader, ReaderNotes, Reading } from './reading.js';

/** Past this, events go out without waiting for those that may be out of order. */
const MAX_WAITING_EVENTS = 1_000_000;
/** The host's clock may run faster than the board's, and time must never pass an event that is still to come. */
const SILENCE_RATE = 0.999;
/** A longer pause between polls is the host's own stall, not the board's silence. */
const LONGEST_POLL_S = 0.5;
/** This many readings in a row on another time line show that the counter has restarted. */
const STRAYS_TO_BELIEVE = 3;

/** What an adapter can say of its stream, beyond the counts. */
export interface AdapterNotes extends ReaderNotes {
  /** Why binary records seem to be out of step. */
  readonly misalignment?: string;
  /** Events on inputs that the board file leaves out. */
  readonly ignored: number;
}

/** What lets another process carry on with the same board. */
export interface AdapterMemory {
  readonly boots: number;
  readonly counter: CounterMemory;
}

/** The time from one restart of the counter to the next. */
interface Run {
  readonly hello: MessageOf<'boardHello'>;
  readonly counter: CounterTracker;
  readonly sorter: EventSorter;
}

/**
 * Makes a board with a format of its own look like one that speaks the protocol: bytes in, messages out.
 * It has no I/O and no clock; `nowS` is any steady clock of the host's.
 */
export class Adapter {
  private readonly reader: Reader;
  private readonly alignment?: Alignment;
  private run: Run;
  private waits = 0;
  private boots = 0;
  /** The counter as an earlier process left it, until the first reading. */
  private recalled?: CounterTracker;
  private outbox: Message[] = [];
  private doubted: { readonly raw: Reading; readonly reading: Reading; readonly fit: Fit }[] = [];
  private garbled = 0;
  private ignored = 0;
  private silentS = 0;

  /** @param isSaved the bytes come from a file, so the host's clock says nothing, and holes between batches are quiet time */
  constructor(
    private readonly config: BoardConfig,
    private polledAtS: number,
    private readonly log?: Log,
    private readonly isSaved: boolean = false,
  ) {
    this.reader = readerOf(config, log);
    if (config.records) {
      this.alignment = new Alignment(BigInt(ticksPerUnitOf(config)), isSaved ? wrapTicksOf(config) : undefined);
    }
    this.run = this.startRun(undefined, polledAtS);
  }

  /** Lines or records that were understood, and that were not. */
  get counts(): { received: number; damaged: number } {
    return { received: this.reader.received - this.garbled, damaged: this.reader.damaged + this.garbled };
  }

  get notes(): AdapterNotes {
    return { ...this.reader.notes, misalignment: this.alignment?.problem, ignored: this.ignored };
  }

  push(bytes: Uint8Array, nowS: number): void {
    const { missed, notes: before } = this.reader;
    for (const item of this.reader.push(bytes)) {
      if (item !== 'restart') this.take(item, nowS);
      else if (!this.run.hello.provisional) this.restart(undefined, nowS);
    }
    const { refusal } = this.reader.notes;
    if (refusal && !before.refusal && !this.isSaved)
      this.log?.error(`the board is not understood: ${refusal.problem}; ${refusal.cure}`);
    this.run.sorter.overflowed += this.reader.missed - missed;
    if (this.run.sorter.size > MAX_WAITING_EVENTS) this.send(this.run.sorter.makeRoom());
  }

  /** The messages that are ready. Call it often: it is what moves time on through a silence. */
  poll(nowS: number): Message[] {
    this.silentS += Math.min(LONGEST_POLL_S, nowS - this.polledAtS);
    this.polledAtS = nowS;
    this.send(this.run.sorter.release(this.settledTick()));
    return this.outbox.splice(0);
  }

  memory(nowS: number): AdapterMemory | undefined {
    const counter = this.run.hello.provisional ? this.recalled : this.run.counter;
    return counter && { boots: this.boots, counter: counter.memory(nowS) };
  }

  /** Call it before the first bytes. */
  recall({ boots, counter }: AdapterMemory, takenAtS: number): void {
    this.boots = boots;
    this.recalled = CounterTracker.from(this.config, counter, takenAtS);
  }

  repeatHello(): void {
    if (this.outbox.at(-1) !== this.run.hello) this.outbox.push(this.run.hello);
  }

  /** The connection is back after a loss. The time in between becomes a gap. */
  resume(nowS: number): void {
    this.reader.interrupt();
    this.silentS = nowS - this.run.counter.newestAtS;
    this.polledAtS = nowS;
    this.send(this.run.sorter.skipTo(this.settledTick()));
  }

  /** Everything that is left, at the end of a stream. */
  finish(nowS: number): Message[] {
    if (this.doubted[0]?.fit === 'ahead') this.believeDoubted(nowS);
    this.dropDoubted();
    this.send(this.run.sorter.skipTo(0n));
    return this.outbox.splice(0);
  }

  /** No event before this tick is still to come. */
  private settledTick(): bigint {
    const { latencyS, reorderS } = this.config;
    const { counter, hello } = this.run;
    const surelyPassedS = hello.provisional ? this.silentS : SILENCE_RATE * Math.max(0, this.silentS - latencyS);
    return counter.newest + counter.ticksIn(surelyPassedS - reorderS);
  }

  private send(messages: readonly Message[]): void {
    for (const message of messages) this.outbox.push(message);
  }

  private take(raw: Reading, nowS: number): void {
    if (this.run.hello.provisional) this.begin(raw, nowS);
    const reading = this.run.counter.unwrap(raw, nowS);
    const fit = this.run.counter.fitOf(reading, nowS);
    const previous = this.doubted.at(-1);
    if (previous) {
      const follows = reading.tick >= previous.reading.tick - this.run.counter.ticksIn(this.config.reorderS);
      // Two readings in a row are seldom both garbled, so one that follows a leap bears it out wherever it lies.
      if (follows && previous.fit === 'ahead') {
        this.believeDoubted(nowS);
        return this.take(raw, nowS);
      }
      if (!follows || fit !== previous.fit) this.dropDoubted();
    }
    if (fit === 'inLine') return this.believe(reading, nowS);
    if (fit !== 'ahead') this.alignment?.addStray();
    if (this.doubted.push({ raw, reading, fit }) < STRAYS_TO_BELIEVE) return;
    const doubted = this.doubted.splice(0);
    this.restart(doubted[0].raw, nowS);
    for (const each of doubted) this.take(each.raw, nowS);
  }

  /** A counter that has run on through our own restart keeps its boot and its count of wraps. */
  private begin(raw: Reading, nowS: number): void {
    const carriedOn = this.recalled?.carriedOn(raw, nowS);
    this.recalled = undefined;
    if (carriedOn) this.boots--;
    this.restart(carriedOn ?? raw, nowS);
  }

  private believe(reading: Reading, nowS: number): void {
    const { counter, sorter } = this.run;
    if (reading.tick >= counter.newest) this.silentS = this.polledAtS - nowS;
    this.alignment?.add(reading);
    if (counter.believe(reading, nowS) && reading.pulse) this.sendPulse(reading.pulse.tick, reading.pulse.time);
    if (reading.detector === this.config.ppsDetector) this.sendPulse(reading.tick);
    else if (this.config.ignore.includes(reading.detector)) this.ignored++;
    else sorter.add(reading);
  }

  private sendPulse(tick: bigint, time?: Instant): void {
    // A file comes in blocks that may hold hours, and a pulse must not set the clock for events long before it.
    if (this.isSaved) this.send(this.run.sorter.release(this.settledTick()));
    this.outbox.push({ type: 'pulsePerSecond', tick: BigInt.asUintN(64, tick), ...(time && { time: { ...time } }) });
  }

  private believeDoubted(nowS: number): void {
    for (const { reading } of this.doubted.splice(0)) this.believe(reading, nowS);
  }

  private dropDoubted(): void {
    for (const { reading, fit } of this.doubted.splice(0)) {
      if (fit === 'behind') this.run.sorter.add(reading);
      else this.garbled++;
      if (fit === 'ahead') this.alignment?.addStray();
    }
  }

  private restart(first: Reading | undefined, nowS: number): void {
    this.dropDoubted();
    this.send(this.run.sorter.skipTo(0n));
    this.alignment?.restart();
    this.run = this.startRun(first, nowS);
  }

  /** With no first reading the run is provisional: the host's clock stands in for the counter. */
  private startRun(first: Reading | undefined, nowS: number): Run {
    const { name, detectors, resolutionS, energy, time, reorderS } = this.config;
    const hello: MessageOf<'boardHello'> = {
      type: 'boardHello',
      name,
      tickS: tickSOf(this.config),
      counterBits: 64,
      kevPerChannel: energy?.kevPerChannel ?? 0,
      kevAtChannelZero: energy?.kevAtChannelZero ?? 0,
      detectors,
      hasGimbal: false,
      resolutionS,
      // With nothing recalled the first boot is 1, so that a flight from an older checkpoint knows the board again.
      bootId: first ? ++this.boots : ++this.waits,
      ...(first ? time.counterZero && { counterZero: { ...time.counterZero } } : { provisional: true }),
    };
    this.outbox.push(hello);
    this.silentS = this.polledAtS - nowS;
    const counter = new CounterTracker(this.config, first?.tick ?? 0n, nowS);
    const earliest = counter.newest - counter.ticksIn(reorderS);
    return { hello, counter, sorter: new EventSorter(earliest > 0n ? earliest : 0n, hello.tickS, this.isSaved) };
  }
}
