import type { Board } from './board/board.js';
import { type BoardOptions, EmulatedBoard } from './board/emulated-board.js';
import type { Scenario } from './scenario/scenario.js';
import type { HardwareOptions } from './source/hardware-board.js';
import { checkTruthCovers } from './world/truth.js';

/** Throws now whatever would keep the emulated board from flying the scenario. */
export function checkEmulation(scenario: Scenario): void {
  checkTruthCovers(scenario);
  new EmulatedBoard(scenario).start();
}

/** The emulated board for the scenario's level. */
export async function boardOf(
  scenario: Scenario,
  options: HardwareOptions & Pick<BoardOptions, 'startS'> = {},
): Promise<Board> {
  checkTruthCovers(scenario);
  if (scenario.level !== 'hardware') return new EmulatedBoard(scenario, options);
  // Loaded only here, since it brings in serialport and MQTT.
  return (await import('./source/hardware-board.js')).hardwareBoard(scenario, options);
}
