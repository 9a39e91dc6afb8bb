import { type Message, instantOf } from '../proto/messages.js';
import { MemoryBench, type MemoryBenchOptions } from './bench/memory-bench.js';
import type { Board } from './board/board.js';
import type { ExposureReport } from './board/exposure-log.js';
import { boardOf, checkEmulation } from './emulation.js';
import { type GuestChoice, type GuestFigures, checkGuest, guestLinkName, isAddress } from './guest/settings.js';
import type { FlyOptions, ProcessFigures } from './launch/fly-processes.js';
import { flightConfigOf } from './process-configs.js';
import { faultsOf, refuseFaults } from './scenario/fault-timeline.js';
import { type Scenario, withSettings } from './scenario/scenario.js';
import { Scorer, type ScorerOptions, type Scoring } from './score/scorer.js';
import { ScoringThread, isWorthAThread } from './score/scoring-thread.js';
import type { Summary } from './score/summary.js';

export interface RunOptions
  extends
    Partial<GuestChoice>,
    Pick<MemoryBenchOptions, 'record' | 'signal' | 'onStation'>,
    Pick<FlyOptions, 'broker' | 'ports' | 'credentials' | 'console' | 'onStarted' | 'onEnded'> {
  /**
   * `memory` unless given. On the others, the board, the flight software and the ground are processes of their own.
   * With `flight` they carry only its link to the bench, which in `memory` is its stdin and stdout.
   */
  readonly link?: 'memory' | 'mqtt' | 'serial';
  /** In place of the scenario's. */
  readonly seed?: number;
  /** Mission seconds for each second of wall time: `max` in lockstep and 1 in real time, unless given. */
  readonly speed?: number | 'max';
  /** The folder for the run's files. Without it nothing is written. */
  readonly out?: string;
  /** In place of the emulated board, as in a replay. */
  readonly board?: Board;
  readonly onProgress?: (doneS: number, totalS: number) => void;
  /** Hears each message from the flight software to the ground. */
  readonly onTelemetry?: (message: Message) => void;
}

function checkKills(scenario: Scenario, { board, broker, flight }: RunOptions): void {
  const isGiven: Record<string, unknown> = { board, broker, flight: flight && isAddress(flight) };
  for (const kill of faultsOf(scenario.faults, 'kill')) {
    if (!isGiven[kill.process]) continue;
    refuseFaults(scenario, [kill], `this run does not start the ${kill.process}, so it cannot kill it`);
  }
}

interface Flown {
  readonly processes?: ProcessFigures;
  readonly guest?: GuestFigures;
}

async function fly(scenario: Scenario, scorer: Scoring, options: RunOptions): Promise<Flown> {
  const { link = 'memory', board, credentials, flight } = options;
  const lockstep = scenario.clock === 'lockstep';
  const speed = options.speed ?? (lockstep ? 'max' : 1);
  const onExposure = (report: ExposureReport): void => scorer.addExposures(report);
  const onTelemetry = (message: Message): void => {
    scorer.add(message);
    options.onTelemetry?.(message);
    if (message.type !== 'estimate' && message.type !== 'status') return;
    options.onProgress?.(instantOf(message.time).secondsSince(scenario.epoch), scenario.durationS);
  };
  if (link !== 'memory' && flight === undefined) {
    // Loaded only here: serialport aborts a worker thread, and campaigns run in those.
    const { flyAsProcesses } = await import('./bench/process-bench.js');
    return {
      processes: await flyAsProcesses(scenario, { ...options, link, lockstep, speed, onTelemetry, onExposure }),
    };
  }
  const openBoard = (startS: number): Board | Promise<Board> =>
    board ?? boardOf(scenario, { onExposure, startS, speed, credentials });
  const guest =
    flight === undefined
      ? undefined
      : new (await import('./guest/guest-flight.js')).GuestFlight(flightConfigOf(scenario), {
          ...options,
          flight,
          lockstep,
          speed,
        });
  await new MemoryBench(scenario, {
    ...options,
    guest,
    openBoard,
    isEmulated: !board,
    lockstep,
    speed,
    onTelemetry,
    hold: () => scorer.hold?.(),
  }).fly();
  return { guest: guest?.figures() };
}

/** Flies a scenario to its end, and scores it. Bad settings are refused before any file is touched. */
export async function runScenario(given: Scenario, options: RunOptions = {}): Promise<Summary> {
  const { seed = given.seed, out, board, flight } = options;
  if (flight !== undefined) checkGuest({ ...options, flight });
  const link = flight === undefined ? (options.link ?? 'memory') : guestLinkName({ ...options, flight });
  const scenario = seed === given.seed ? given : withSettings(given, { seed });
  checkKills(scenario, options);
  if (!board) checkEmulation(scenario);
  const scoring: ScorerOptions = { link, out, exposures: board ? 'telemetry' : 'board' };
  const isThreaded = link === 'memory' && !board && isWorthAThread(scenario, scoring);
  const scorer: Scoring = new (isThreaded ? ScoringThread : Scorer)(scenario, scoring);
  const { processes, guest } = await fly(scenario, scorer, options).catch(async (error: unknown) => {
    await scorer.close();
    throw error;
  });
  return scorer.finish(processes, guest);
}
