import type { Scenario } from '../scenario/scenario.js';
import { checkTruthCovers } from '../truth/truth.js';
import type { Board } from './board.js';
import { type BoardOptions, EmulatedBoard } from './emulated-board.js';

/** Throws now whatever would keep the emulated board from flying the scenario. */
export function checkEmulation(scenario: Scenario): void {
  checkTruthCovers(scenario);
  new EmulatedBoard(scenario).start();
}

/** The emulated board for the scenario's level. */
export async function boardOf(scenario: Scenario, options: Omit<BoardOptions, 'photons'> = {}): Promise<Board> {
  checkTruthCovers(scenario);
  return new EmulatedBoard(scenario, options);
}
