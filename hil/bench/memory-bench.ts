import type { FlightOutput } from '../../fsw/flight-software.js';
import { GroundStation } from '../../ground/station/ground-station.js';
import type { StationSnapshot, StationStore } from '../../ground/station/station-store.js';
import { type Message, instantOf } from '../../proto/messages.js';
import type { Board, BoardReply } from '../board/board.js';
import { flightConfigOf, groundSetupOf } from '../process-configs.js';
import type { FaultOf } from '../scenario/fault-settings.js';
import { Countdown, faultsOf, refuseMissedKills } from '../scenario/fault-timeline.js';
import type { Scenario } from '../scenario/scenario.js';
import { MemoryCable } from './memory-cable.js';
import { MemoryFlight } from './memory-flight.js';
import { Pacer } from './pacer.js';

/** Even with nine frames in ten lost, a run that is polled this often in a row will never move again. */
const MAX_IDLE_POLLS = 10_000;

/** What stands at the flight software's end of both links: our own core, which answers at once, or a guest. */
export interface Flight {
  start?(): Promise<FlightOutput[]>;
  handle(message: Message): FlightOutput[];
  /** If the board has to wait for more outputs: the next of them. */
  awaited?(): Promise<FlightOutput[]> | undefined;
  /** As after a kill. Gives any message that it should be handed first. */
  restart(): Message | Promise<undefined>;
  close(): void | Promise<void>;
}

export interface MemoryBenchOptions {
  /** In place of our own flight core. */
  readonly guest?: Flight;
  /** Called again if the board is killed. */
  readonly openBoard: (startS: number) => Board | Promise<Board>;
  /** The board is the scenario's own emulator, and no replay. */
  readonly isEmulated: boolean;
  readonly lockstep: boolean;
  readonly speed: number | 'max';
  readonly record?: string;
  readonly signal?: AbortSignal;
  readonly onTelemetry: (message: Message) => void;
  /** Something to wait for, if whoever hears the telemetry has fallen behind. */
  readonly hold?: () => Promise<void> | undefined;
  /** Called with the ground station, and again if it is killed. */
  readonly onStation?: (station: GroundStation) => void | Promise<void>;
}

/** The board, the flight core and the ground station in one thread, handing each other messages as objects. */
export class MemoryBench {
  private readonly flight: Flight;
  private readonly cable = new MemoryCable();
  private readonly kills: Countdown<FaultOf<'kill'>>;
  private readonly toFlight: Message[] = [];
  private readonly toBoard: Message[] = [];
  private groundSaved?: StationSnapshot;
  private groundStarts = 0;
  private ground: GroundStation;
  /** The furthest mission time so far. */
  private nowS = 0;
  private idlePolls = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly options: MemoryBenchOptions,
  ) {
    const kills = faultsOf(scenario.faults, 'kill');
    this.kills = new Countdown(kills);
    this.ground = this.startGround();
    const keepsCheckpoints = kills.some(({ process }) => process === 'flight');
    this.flight =
      options.guest ?? new MemoryFlight(flightConfigOf(scenario), { record: options.record, keepsCheckpoints });
  }

  async fly(): Promise<void> {
    let board: Board | undefined;
    try {
      await this.options.onStation?.(this.ground);
      this.route((await this.flight.start?.()) ?? []);
      this.deliver();
      board = await this.startBoard();
      const pacer = new Pacer(this.options.speed);
      while (!board.finished) {
        const reply = this.step(board);
        this.hearBoard(board, Array.isArray(reply) ? reply : await reply);
        for (const { process } of this.kills.due(this.nowS)) board = await this.kill(process, board);
        for (
          let rest;
          (rest = this.options.hold?.() ?? pacer.restAt(this.nowS));
          this.toFlight.push(...this.ground.drain())
        ) {
          await rest;
          this.options.signal?.throwIfAborted();
        }
      }
      refuseMissedKills(this.scenario, this.kills);
    } finally {
      await board?.close?.();
      await this.flight.close();
    }
  }

  /** Lets the flight core and the ground finish talking, and then gives the board its next turn. */
  private step(board: Board): BoardReply {
    this.deliver();
    const awaited = this.flight.awaited?.();
    if (awaited) return awaited.then((outputs) => this.route(outputs)).then(() => []);
    // Our own core keeps nothing of a batch that it has handled, but a guest's may still be waiting to be sent.
    if (!this.options.guest) board.recycle?.();
    const message = this.toBoard.shift();
    if (message?.type === 'proceed') this.reach(instantOf(message.time).secondsSince(this.scenario.epoch));
    return message ? board.handle(message) : this.prompt(board);
  }

  private deliver(): void {
    for (let message; (message = this.toFlight.shift());) this.route(this.flight.handle(message));
  }

  private route(outputs: readonly FlightOutput[]): void {
    for (const { to, message } of outputs) {
      if (to === 'board') this.toBoard.push(message);
      else this.downlink(message);
    }
  }

  private downlink(message: Message): void {
    this.options.onTelemetry(message);
    this.toFlight.push(...this.ground.handle(message));
  }

  private reach(tS: number): void {
    if (tS > this.nowS) [this.nowS, this.idlePolls] = [tS, 0];
  }

  /** With nothing on its way, a free board runs on, and one that waits repeats its request. */
  private prompt(board: Board): BoardReply {
    const { tickS, durationS } = this.scenario;
    if (!this.options.lockstep && this.nowS < durationS + tickS) return board.advance((this.nowS += tickS));
    if (++this.idlePolls <= MAX_IDLE_POLLS) return board.poll();
    throw new Error(`the run has stalled ${this.nowS.toFixed(0)} s after the epoch: the board gets no answer`);
  }

  private hearBoard({ tamper }: Board, messages: readonly Message[]): void {
    for (const message of tamper ? this.cable.carry(messages, tamper) : messages) this.toFlight.push(message);
  }

  private async startBoard(): Promise<Board> {
    const board = await this.options.openBoard(this.nowS);
    this.hearBoard(board, await board.start());
    return board;
  }

  private startGround(): GroundStation {
    const store: StationStore = {
      saved: this.groundSaved,
      archive: { append: () => undefined, messages: () => [] },
      audit: () => undefined,
      save: (snapshot) => (this.groundSaved = structuredClone(snapshot)),
    };
    const isToBeKilled = faultsOf(this.scenario.faults, 'kill').some(({ process }) => process === 'ground');
    const host = { session: `g${++this.groundStarts}`, ...(isToBeKilled && { store }) };
    return new GroundStation(groundSetupOf(this.scenario, this.options.isEmulated), host);
  }

  /** Whatever was on its way is lost. In memory, that is all that a killed broker means. */
  private async kill(process: FaultOf<'kill'>['process'], board: Board): Promise<Board> {
    this.toFlight.length = this.toBoard.length = 0;
    if (process === 'flight') {
      const notice = await this.flight.restart();
      if (notice) this.toFlight.push(notice);
      this.cable.forget();
    } else if (process === 'ground') {
      this.ground = this.startGround();
      await this.options.onStation?.(this.ground);
    } else if (process === 'board') {
      await board.close?.();
      return this.startBoard();
    }
    return board;
  }
}
