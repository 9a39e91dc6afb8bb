import { InputError } from '../../core/input/input-error.js';
import type { Credentials } from '../../proto/links/link.js';
import type { Board } from '../board/board.js';
import { EmulatedBoard } from '../board/emulated-board.js';
import type { InstrumentOptions } from '../board/instrument.js';
import { LinkFaults } from '../board/link-faults.js';
import type { Readout } from '../board/readout.js';
import type { Scenario } from '../scenario/scenario.js';
import { FreeRunningBoard } from './free-running-board.js';
import { Rig } from './rig.js';
import { SteppedReadout } from './stepped-readout.js';

export interface HardwareOptions extends Pick<InstrumentOptions, 'onExposure'> {
  /** For the links that the scenario names. */
  readonly credentials?: Credentials;
  /** Mission seconds for each second of wall time. */
  readonly speed?: number | 'max';
}

function refuseWhatHardwareCannotDo(
  { faults, clock, source, placeOf }: Scenario,
  speed: HardwareOptions['speed'],
): void {
  const index = faults.findIndex(
    (fault) =>
      fault.kind === 'boardReset' || fault.kind === 'clockJump' || (fault.kind === 'kill' && fault.process === 'board'),
  );
  if (index >= 0) {
    throw new InputError(
      placeOf(['faults', index]),
      "the bench cannot reach this detector's counter",
      'use level: photon',
    );
  }
  if (clock === 'lockstep' && source.board) {
    throw new InputError(placeOf(['source', 'board']), 'such a board cannot be stepped', 'set clock: realtime');
  }
  if (clock === 'realtime' && (speed ?? 1) !== 1) {
    throw new InputError('--speed', 'a source in real time keeps to the wall clock', 'give 1, or set clock: lockstep');
  }
}

/** The hardware level: the bench emulates the gimbal and drives a source, and the photons come from a detector's link. */
export async function hardwareBoard(scenario: Scenario, options: HardwareOptions = {}): Promise<Board> {
  const { onExposure, credentials = {}, speed } = options;
  refuseWhatHardwareCannotDo(scenario, speed);
  const rig = new Rig(scenario, credentials);
  const skyWith = (photons: Readout, link?: LinkFaults): Board =>
    new EmulatedBoard(scenario, { onExposure, photons, link });
  try {
    if (scenario.clock === 'lockstep') {
      const readout = new SteppedReadout(rig);
      const board = skyWith((_startS, endS, spans) => readout.read(endS, spans));
      await rig.open((message) => readout.hear(message));
      return Object.assign(board, { close: () => rig.close() });
    }
    const toDrive: Readout = (_startS, _endS, spans) => {
      rig.drive.add(spans);
      return [];
    };
    const { faults, seed, durationS } = scenario;
    const sky = skyWith(toDrive, new LinkFaults([], seed));
    const board = new FreeRunningBoard(
      sky,
      rig,
      scenario.epoch,
      scenario.source.lead,
      new LinkFaults(faults, seed, durationS),
    );
    await rig.open((message) => board.hear(message));
    return board;
  } catch (error) {
    await rig.close();
    throw error;
  }
}
