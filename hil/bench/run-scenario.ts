import { type Message, instantOf } from '../../proto/messages.js';
import type { Board } from '../board/board.js';
import { boardOf } from '../board/board-of.js';
import type { ExposureReport } from '../board/exposure-log.js';
import { type Scenario, withSettings } from '../scenario/scenario.js';
import { Scorer } from '../score/scorer.js';
import type { Summary } from '../score/summary.js';
import { MemoryBench, type MemoryBenchOptions } from './memory-bench.js';

export type { Summary };

export interface RunOptions extends Pick<MemoryBenchOptions, 'record' | 'signal' | 'onStation'> {
  /** `memory` unless given. */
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

/** Flies a scenario to its end, and scores it. */
export async function runScenario(given: Scenario, options: RunOptions = {}): Promise<Summary> {
  const { link = 'memory', seed = given.seed, out, board } = options;
  const scenario = seed === given.seed ? given : withSettings(given, { seed });
  const lockstep = scenario.clock === 'lockstep';
  const speed = options.speed ?? (lockstep ? 'max' : 1);
  const scorer = new Scorer(scenario, { link, out, exposures: board ? 'telemetry' : 'board' });
  const onExposure = (report: ExposureReport): void => scorer.addExposures(report);
  const onTelemetry = (message: Message): void => {
    scorer.add(message);
    options.onTelemetry?.(message);
    if (message.type !== 'estimate' && message.type !== 'status') return;
    options.onProgress?.(instantOf(message.time).secondsSince(scenario.epoch), scenario.durationS);
  };
  try {
    const openBoard = (): Board | Promise<Board> => board ?? boardOf(scenario, { onExposure });
    await new MemoryBench(scenario, { ...options, openBoard, lockstep, speed, onTelemetry }).fly();
  } catch (error) {
    scorer.abandon();
    throw error;
  }
  return scorer.finish();
}
