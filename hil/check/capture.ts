import { Instant } from '../../core/time/instant.js';
import { NO_ENERGY_CUT } from '../../fsw/intake/board-messages.js';
import { Intake, type IntakeBlock } from '../../fsw/intake/intake.js';
import { intakeSettingsSchema } from '../../fsw/intake/settings.js';
import type { Message } from '../../proto/messages.js';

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
  liveS = 0;
  readonly intake = new Intake(Instant.fromTt(0), intakeSettingsSchema.parse({}), (code, _severity, text) => {
    const isFault = code === 'boardReset' || code === 'clockJump' || code === 'badBoardMessage';
    if (isFault && this.faults.length < MAX_FAULTS) this.faults.push(text);
  });
  private hasClock = false;
  private isAdapted = false;
  /** An adapter's time starts early, to leave room for events out of order. Nobody was listening then. */
  private awaitsFirstEvent = false;

  get isFull(): boolean {
    return this.timesS.length >= MAX_CHECK_EVENTS;
  }

  /** @param hostS left out when the board does not run in real time */
  add(message: Message, hostS?: number): void {
    if (message.type === 'boardHello') {
      this.intake.hello({ ...message, counterZero: undefined });
      this.awaitsFirstEvent = this.isAdapted ||= message.provisional === true;
    }
    if (message.type === 'pulsePerSecond' && this.hasClock && this.pulsesS.length < MAX_CLOCK_SAMPLES) {
      this.pulsesS.push(this.intake.missionS(message.tick));
    }
    if (message.type !== 'photonBatch') return;
    for (const block of this.intake.batch(message, NO_ENERGY_CUT)) this.keep(block, hostS);
  }

  finish(): void {
    for (const block of this.intake.flush(NO_ENERGY_CUT)) this.keep(block);
  }

  private keep(block: IntakeBlock, hostS?: number): void {
    const { endS, timesS, batch } = block;
    this.hasClock = !this.intake.board?.provisional;
    if (!this.hasClock || this.isFull || (this.awaitsFirstEvent && timesS.length === 0)) return;
    const startS = this.awaitsFirstEvent ? timesS[0] : block.startS;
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
