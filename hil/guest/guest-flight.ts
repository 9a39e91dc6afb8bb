import { randomInt } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, explainFileError, messageOf, quote } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import type { Instant } from '../../core/time/instant.js';
import type { FlightOutput } from '../../fsw/flight-software.js';
import { Intake } from '../../fsw/intake/intake.js';
import type { FlightConfig } from '../../fsw/settings.js';
import { formatDuration } from '../../ground/pages/format.js';
import { isPlausible } from '../../ground/station/plausible.js';
import { batchAfter } from '../../proto/empty-batch.js';
import { carries } from '../../proto/links/roles.js';
import { type FlightReady, type Message, type MessageOf, instantOf } from '../../proto/messages.js';
import { Recorder } from '../../proto/recording/recorder.js';
import { Berth, type BerthEvents } from './berth.js';
import { EstimateCheck } from './estimate-check.js';
import { DEFAULT_FLIGHT_TIMEOUT_S, GUEST_LOG, type GuestFigures, type GuestOptions, shownFlight } from './settings.js';
import { Steward } from './steward.js';

export interface GuestFlightOptions extends GuestOptions {
  readonly lockstep: boolean;
  readonly speed: number | 'max';
  readonly record?: string;
  readonly signal?: AbortSignal;
}

/** Waits are counted in beats and not by the clock, so that a stall of the bench's own is not blamed on the guest. */
const BEAT_MS = 250;
const BEATS_TO_REPEAT = 4;
const MOST_LOG_BYTES = 64 * MIB;
const MOST_UNREAD = 200_000;
const MOST_NAME_LENGTH = 64;
/** The shell's own, for a command that it cannot run or cannot find. */
const NEVER_RAN = ['exit code 126', 'exit code 127'];

type Request = MessageOf<'photonBatch' | 'endOfStream'>;

/**
 * Stands where the flight core does, and passes its messages to a guest. In lockstep the guest's are read only while
 * it owes a Proceed, and the board's wait meanwhile, so that how fast either side runs changes no result.
 */
export class GuestFlight {
  private readonly epoch: Instant;
  private readonly berth: Berth;
  /** Tells mission time from the board's messages, so that nothing rests on the guest's own idea of it. */
  private readonly intake: Intake;
  private readonly estimates: EstimateCheck;
  private steward?: Steward;
  private recorder?: Recorder;
  private beater?: NodeJS.Timeout;
  private run = 0;
  private ready?: FlightReady;
  private nowS = 0;
  private hasHello = false;
  private hasEnded = false;
  private readonly fromBoard: Message[] = [];
  private readonly fromGuest: Message[] = [];
  private readonly outputs: FlightOutput[] = [];
  private owed?: Request;
  /** Beats since the guest was started or asked to proceed, and, in real time, since an estimate fell due. */
  private beats = { owed: 0, overdue: 0 };
  private hint = '';
  private logBytes = 0;
  private exit?: { readonly ending: string; readonly isClean: boolean };
  private failure?: unknown;
  private wake?: () => void;

  constructor(
    private readonly config: FlightConfig,
    private readonly options: GuestFlightOptions,
  ) {
    this.epoch = instantOf(config.epoch);
    this.intake = new Intake(this.epoch, config.settings.intake, () => undefined);
    this.estimates = new EstimateCheck(this.epoch);
    this.berth = new Berth(options, this.events());
  }

  async start(): Promise<FlightOutput[]> {
    const { config, options } = this;
    if (options.record) this.recorder = new Recorder(options.record, { config });
    await this.berth.open();
    this.beater = setInterval(() => this.beat(), BEAT_MS);
    if (!(await this.greet()).talksToGround) {
      this.steward = new Steward(config, options.lockstep, {
        toGuest: (message) => this.send(message),
        toGround: (message) => this.outputs.push({ to: 'ground', message }),
        counters: () => this.intake.counters,
      });
      this.steward.advance(0);
    }
    return this.collect();
  }

  handle(message: Message): FlightOutput[] {
    this.recorder?.input(message, this.time);
    if (!carries('commands', message)) this.fromBoard.push(message);
    else if (this.steward) this.steward.hearGround(message);
    else this.send(message);
    return this.collect();
  }

  /** If the board has to wait for the guest: what comes next from it, which may be nothing. */
  awaited(): Promise<FlightOutput[]> | undefined {
    const isFlatOut = !this.options.lockstep && this.options.speed === 'max';
    const flushed = !this.owed && isFlatOut && this.berth.link?.flushed();
    if (!this.owed && !flushed) return undefined;
    return Promise.race(flushed ? [flushed, this.news()] : [this.news()]).then(() => this.collect());
  }

  async restart(): Promise<undefined> {
    this.ready = undefined;
    await this.berth.restart();
    this.fromBoard.length = this.fromGuest.length = 0;
    [this.owed, this.hasHello] = [undefined, false];
    await this.greet();
    this.steward?.brief();
  }

  figures(): GuestFigures {
    const command = shownFlight(this.options.flight);
    const name = this.ready?.name.replace(/\p{Cc}/gu, ' ').slice(0, MOST_NAME_LENGTH) || command;
    return { flight: { name, command }, warnings: this.estimates.warnings() };
  }

  async close(): Promise<void> {
    clearInterval(this.beater);
    await this.berth.close();
    this.recorder?.close();
  }

  private get time(): Instant {
    return this.epoch.plus(this.nowS);
  }

  private events(): BerthEvents {
    return {
      onMessage: (message) => {
        if (this.fromGuest.length >= MOST_UNREAD) this.fail(`sent over ${MOST_UNREAD} messages at once`);
        else if (this.ready) this.fromGuest.push(message);
        else if (message.type === 'flightReady' && message.run === this.run) [this.ready, this.hint] = [message, ''];
        else if (message.type === 'flightReady') this.hint = "; FlightReady must have the setup's run";
        this.wake?.();
      },
      onBadFrame: (error) => this.fail(`sent a frame that is no message (${messageOf(error)})`),
      onBacklog: () => this.fail('does not read as fast as the board sends'),
      onRefusal: (error) => this.stop(error),
      onOutput: (text) => this.log(text),
      onExit: (ending, isClean) => {
        this.exit = { ending, isClean };
        this.wake?.();
      },
    };
  }

  private async greet(): Promise<FlightReady> {
    [this.run, this.beats.owed] = [randomInt(1, 2 ** 32), 0];
    this.sendSetup();
    while (!this.ready) {
      if (this.exit && NEVER_RAN.includes(this.exit.ending)) {
        const problem = `${quote(this.figures().flight.command)} cannot be run`;
        throw new InputError('--flight', problem, `check the command${this.berth.evidence()}`);
      }
      this.checkAlive();
      await this.news();
    }
    return this.ready;
  }

  private sendSetup(): void {
    const { epoch, estimate, detectorAreaCm2 } = this.config;
    const configJson = JSON.stringify(this.config);
    this.send({ type: 'flightSetup', run: this.run, epoch, ...estimate, detectorAreaCm2, configJson });
  }

  private send(message: Message): void {
    this.berth.link?.send(message);
  }

  /** At once, if something has come that could not be taken before. */
  private news(): Promise<void> {
    if (this.fromGuest.length > 0 && this.owed) return Promise.resolve();
    return new Promise((resolve) => (this.wake = resolve));
  }

  private collect(): FlightOutput[] {
    for (let message; ;) {
      while (!this.owed && (message = this.fromBoard.shift())) this.hearBoard(message);
      if ((this.options.lockstep && !this.owed) || !(message = this.fromGuest.shift())) break;
      this.hearGuest(message);
    }
    // To end with the stream is as good an answer as any.
    if (this.owed?.type === 'endOfStream' && this.exit?.isClean) this.release({ endTick: this.owed.endTick });
    this.checkAlive();
    this.recorder?.outputs(this.outputs, this.time);
    return this.outputs.splice(0);
  }

  private checkAlive(): void {
    if (this.exit && !this.hasEnded && this.fromGuest.length === 0) this.fail(`ended with ${this.exit.ending}`);
    this.options.signal?.throwIfAborted();
    if (this.failure) throw this.failure;
  }

  private hearBoard(message: Message): void {
    const { intake, steward, config } = this;
    if (message.type === 'boardHello') intake.hello(message);
    else if (message.type === 'pulsePerSecond') intake.pulse(message);
    this.hasHello ||= message.type === 'boardHello';
    if (steward && message.type === 'photonBatch' && intake.needsHello) this.toBoard({ type: 'helloRequest' });
    if (steward && message.type === 'photonBatch' && !intake.board) return;
    steward?.hearBoard(message);
    this.send(message);
    if (message.type !== 'photonBatch' && message.type !== 'endOfStream') return;
    const blocks =
      message.type === 'photonBatch' ? intake.batch(message, config.settings) : intake.flush(config.settings);
    this.nowS = blocks.at(-1)?.endS ?? this.nowS;
    this.estimates.advance(this.nowS);
    steward?.advance(this.nowS);
    if (message.type === 'endOfStream' || message.awaitsProceed) [this.owed, this.beats.owed] = [message, 0];
  }

  private hearGuest(given: Message): void {
    const message = this.steward?.hearGuest(given) ?? given;
    if (message.type === 'estimate') return this.hearEstimate(message);
    if (message.type === 'proceed') return this.release(message);
    if (message.type === 'helloRequest' && this.steward) return this.steward.brief();
    if (message.type === 'helloRequest' && !this.hasHello) this.supplyHello();
    // A plan of burns may go to either, and the true orbit follows it from the telemetry.
    if (!carries('telemetry', message)) return carries('board/in', message) ? this.toBoard(message) : undefined;
    const dated = 'time' in message && message.time?.seconds === 0 ? { ...message, time: this.time } : message;
    if (isPlausible(dated)) this.outputs.push({ to: 'ground', message: dated });
    else this.fail(`sent a ${message.type} with a time that cannot be`);
  }

  /** A guest that has had no hello may be unable to proceed, and the board will say no more until it does. */
  private supplyHello(): void {
    const { board } = this.intake;
    if (!board) return void (this.owed = undefined);
    this.hasHello = true;
    this.send({ ...board, type: 'boardHello' });
    this.repeatRequest();
  }

  private hearEstimate(estimate: MessageOf<'estimate'>): void {
    const fault = this.estimates.faultOf(estimate);
    if (fault) return this.fail(fault);
    const message = this.estimates.take(estimate);
    if (!message) return;
    this.beats.overdue = 0;
    this.outputs.push({ to: 'ground', message: { ...message, time: instantOf(message.time) } });
  }

  private release({ endTick, quietS }: { endTick: bigint; quietS?: number }): void {
    const { owed, estimates } = this;
    if (endTick !== owed?.endTick) {
      if (owed) this.hint = `; its last Proceed had the end_tick ${endTick}, not ${owed.endTick}`;
      return;
    }
    [this.owed, this.hint, this.hasEnded] = [undefined, '', owed.type === 'endOfStream'];
    if (estimates.hasLapsed || (this.hasEnded && estimates.isEmpty)) this.fail(estimates.describeSilence());
    if (this.hasEnded && this.steward) {
      this.steward.sendStatus();
      this.outputs.push({ to: 'ground', message: { type: 'endOfRun', time: this.time } });
    }
    this.toBoard({ type: 'proceed', endTick, time: this.time, quietS });
  }

  private toBoard(message: Message): void {
    this.outputs.push({ to: 'board', message });
  }

  private beat(): void {
    const { beats, owed, ready, options } = this;
    const { flightTimeoutS = DEFAULT_FLIGHT_TIMEOUT_S } = options;
    const limit = (1000 * flightTimeoutS) / BEAT_MS;
    const late = `in ${flightTimeoutS} s${this.hint} (--flight-timeout allows longer)`;
    if (!ready || owed) beats.owed++;
    beats.overdue = ready && !options.lockstep && this.estimates.isOverdue ? beats.overdue + 1 : 0;
    if (!ready && beats.owed >= limit) this.fail(`did not answer FlightSetup with FlightReady ${late}`);
    else if (owed && beats.owed >= limit) this.fail(`has hung: it sent no Proceed ${late}`);
    else if (beats.overdue >= limit) this.fail(`${this.estimates.describeSilence()} ${late}`);
    else if (this.berth.link?.isLossy) this.repeat();
    this.wake?.();
  }

  private repeat(): void {
    if (!this.ready) this.sendSetup();
    else if (this.beats.owed % BEATS_TO_REPEAT === 0) this.repeatRequest();
  }

  private repeatRequest(): void {
    const { owed } = this;
    if (owed) this.send(owed.type === 'photonBatch' ? { ...batchAfter(owed), awaitsProceed: true } : owed);
  }

  private log(text: Uint8Array): void {
    const { out } = this.options;
    if (out === undefined || (this.logBytes += text.length) > MOST_LOG_BYTES) return;
    try {
      appendFileSync(join(out, GUEST_LOG), text);
    } catch (error) {
      this.stop(explainFileError(error));
    }
  }

  private fail(problem: string): void {
    const when = this.ready ? `${formatDuration(this.nowS)} into the run, ` : '';
    this.stop(new Error(`${when}the flight software ${problem}${this.berth.evidence()}`));
  }

  private stop(error: unknown): void {
    this.failure ??= error;
    this.wake?.();
  }
}
