import { Instant } from '../../core/time/instant.js';
import { fromUnixMs } from '../../core/time/utc.js';
import { NO_ENERGY_CUT } from '../../fsw/intake/board-messages.js';
import { Intake, type IntakeBlock } from '../../fsw/intake/intake.js';
import { intakeSettingsSchema } from '../../fsw/intake/settings.js';
import {
  type BoardHello,
  type Message,
  type PhotonBatch,
  type PulsePerSecond,
  instantOf,
} from '../../proto/messages.js';
import type { NamedPulse } from './dates.js';

/** Listening stops here, which bounds memory and is plenty for every statistic. */
const MAX_CHECK_EVENTS = 2_000_000;

const MAX_CLOCK_SAMPLES = 1_000_000;
const MAX_FAULTS = 20;

/** All that a board sent, through the flight software's own intake. Times are the board's, with nothing corrected. */
export class Capture {
  readonly timesS: number[] = [];
  /** The same events, with the gaps closed up. */
  readonly liveTimesS: number[] = [];
  readonly detectors: number[] = [];
  readonly pulsesS: number[] = [];
  /** When data arrived by the host's clock, and how far the board's clock had then come. */
  readonly arrivals = { hostS: [] as number[], boardS: [] as number[] };
  /** Resets, clock jumps and messages that made no sense. */
  readonly faults: string[] = [];
  /** The first boot's hello as it was sent, and the dates that it went on to give. */
  readonly dated: { board?: BoardHello; pulses: NamedPulse[]; zeroLeadsS: number[] } = { pulses: [], zeroLeadsS: [] };
  liveS = 0;
  batches = 0;
  readonly intake = new Intake(Instant.fromTt(0), intakeSettingsSchema.parse({}), (code, _severity, text) => {
    const isFault = code === 'boardReset' || code === 'clockJump' || code === 'badBoardMessage';
    if (isFault && this.faults.length < MAX_FAULTS) this.faults.push(text);
  });
  private hasClock = false;
  private isAdapted = false;
  /** An adapter's time starts early, to leave room for events out of order. Nobody was listening then. */
  private awaitsFirstEvent = false;

  private batchesWithEvents = 0;
  private hasCounted = false;
  private lastEndS = 0;

  /** @param holesAreQuiet a saved capture's adapter leaves out the batches that would be empty */
  constructor(readonly holesAreQuiet: boolean = false) {
    this.isAdapted = holesAreQuiet;
  }

  get isFull(): boolean {
    return this.timesS.length >= MAX_CHECK_EVENTS;
  }

  /** False for a board that leaves `events_before` at 0. */
  get countsEvents(): boolean {
    return this.hasCounted || this.batchesWithEvents < 2;
  }

  /** @param hostS left out when the board does not run in real time */
  add(message: Message, hostS?: number): void {
    if (message.type === 'boardHello') {
      if (message.bootId !== this.intake.board?.bootId) this.finish();
      this.intake.hello({ ...message, counterZero: undefined });
      this.awaitsFirstEvent = this.isAdapted ||= message.provisional === true;
      if (!message.provisional && this.intake.board) this.dated.board ??= message;
    }
    const heardAt = hostS === undefined ? undefined : fromUnixMs(Date.now());
    if (message.type === 'pulsePerSecond') this.addPulse(message, heardAt);
    if (message.type !== 'photonBatch') return;
    this.noteBatch(message, heardAt);
    for (const block of this.intake.batch(message, NO_ENERGY_CUT)) this.keep(block, hostS);
  }

  finish(): void {
    for (const block of this.intake.flush(NO_ENERGY_CUT)) this.keep(block);
  }

  private get isFirstBoot(): boolean {
    const { board } = this.intake;
    return board !== undefined && !board.provisional && board.bootId === this.dated.board?.bootId;
  }

  private addPulse({ tick, time }: PulsePerSecond, heardAt?: Instant): void {
    const boardS = this.hasClock ? this.intake.missionS(tick) : undefined;
    if (boardS !== undefined && this.pulsesS.length < MAX_CLOCK_SAMPLES) this.pulsesS.push(boardS);
    if (!time || !this.isFirstBoot || this.dated.pulses.length >= MAX_CLOCK_SAMPLES) return;
    if (!(time.fraction >= 0 && time.fraction < 1)) return this.intake.pulse({ tick, time });
    // An adapter hears of a pulse only with the next event.
    this.dated.pulses.push({ tick, time: instantOf(time), boardS, heardAt: this.isAdapted ? undefined : heardAt });
  }

  private noteBatch({ eventsBefore, deltaTicks, endTick }: PhotonBatch, heardAt?: Instant): void {
    this.batches++;
    if (deltaTicks.length > 0) this.batchesWithEvents++;
    this.hasCounted ||= eventsBefore > 0;
    const { board, zeroLeadsS } = this.dated;
    if (!heardAt || !board?.counterZero || !this.isFirstBoot || zeroLeadsS.length >= MAX_CLOCK_SAMPLES) return;
    zeroLeadsS.push(instantOf(board.counterZero).secondsSince(heardAt) + Number(endTick) * board.tickS);
  }

  private keep(block: IntakeBlock, hostS?: number): void {
    const { endS, timesS, batch } = block;
    this.hasClock = !this.intake.board?.provisional;
    if (!this.hasClock || this.isFull || (this.awaitsFirstEvent && timesS.length === 0)) return;
    const startS = this.awaitsFirstEvent ? timesS[0] : this.holesAreQuiet ? this.lastEndS : block.startS;
    this.lastEndS = endS;
    this.awaitsFirstEvent = false;
    const first = batch.deltaTicks.length - timesS.length;
    timesS.forEach((tS, i) => {
      this.timesS.push(tS);
      this.liveTimesS.push(this.liveS + tS - startS);
      this.detectors.push(batch.detectors[first + i] ?? 0);
    });
    this.liveS += endS - startS;
    // In a silence, an adapter's time is the host's own.
    if (hostS === undefined || timesS.length === 0 || this.arrivals.hostS.length >= MAX_CLOCK_SAMPLES) return;
    this.arrivals.hostS.push(hostS);
    this.arrivals.boardS.push(endS);
  }
}
