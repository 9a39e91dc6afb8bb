import type { Scenario } from '../scenario/scenario.js';
import { checkTruthCovers } from '../truth/truth.js';
import type { Board } from './board.js';
import { EmulatedBoard } from './emulated-board.js';
import type { InstrumentOptions } from './instrument.js';

/** The emulated board for the scenario's level. */
export async function boardOf(scenario: Scenario, options: Pick<InstrumentOptions, 'onExposure'> = {}): Promise<Board> {
  checkTruthCovers(scenario);
  return new EmulatedBoard(scenario, options);
}
