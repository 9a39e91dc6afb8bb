import { instantOf } from '../../proto/messages.js';
import type { Board } from '../board/board.js';
import { type FlyOptions, type ProcessFigures, type RunningBench, flyProcesses } from '../launch/fly-processes.js';
import { serveBoard } from '../launch/serve-board.js';
import { Countdown, faultsOf, refuseMissedKills } from '../scenario/fault-timeline.js';
import type { Scenario } from '../scenario/scenario.js';

export interface ProcessBenchOptions extends Omit<FlyOptions, 'board'> {
  /** Served in this process, in place of the emulator's. */
  readonly board?: Board;
  readonly lockstep: boolean;
}

/** Flies the scenario as separate processes, and kills each that its faults name once an estimate has passed that time. */
export async function flyAsProcesses(scenario: Scenario, options: ProcessBenchOptions): Promise<ProcessFigures> {
  const { board, lockstep, speed } = options;
  const kills = new Countdown(faultsOf(scenario.faults, 'kill'));
  let bench: RunningBench | undefined;
  const figures = await flyProcesses(scenario, {
    ...options,
    board:
      board && ((link, signal) => serveBoard(board, link, { lockstep, speed, signal }).finally(() => board.close?.())),
    onStarted(started) {
      bench = started;
      options.onStarted?.(started);
    },
    onTelemetry(message) {
      options.onTelemetry(message);
      if (message.type !== 'estimate' || !bench) return;
      for (const { process } of kills.due(instantOf(message.time).secondsSince(scenario.epoch))) bench.kill(process);
    },
  });
  refuseMissedKills(scenario, kills);
  return figures;
}
