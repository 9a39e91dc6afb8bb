import { aborted } from '../../../proto/interrupt.js';
import { loadMqtt } from '../../../proto/links/mqtt.js';
import { createLog } from '../../../proto/log.js';
import { type Wiring, runChild } from '../../processes/child.js';
import { type PortableScenario, reviveScenario } from '../../scenario/scenario.js';
import { runBoardProcess } from '../board-process.js';

export interface BoardLaunch extends Wiring {
  readonly scenario: PortableScenario;
  readonly address: string;
  readonly speed: number | 'max';
  readonly startS: number;
}

loadMqtt();
runChild<BoardLaunch>(async ({ scenario, credentials, logFile, ...settings }, { ready, note, done, signal }) => {
  const log = createLog('board', 'info', logFile);
  const options = { ...settings, ...credentials, log, signal, onReady: ready, onExposure: note };
  done(await runBoardProcess(reviveScenario(scenario), options));
  await aborted(signal);
});
