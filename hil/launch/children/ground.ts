import type { Truth } from '../../../ground/console/live-history.js';
import { startGround } from '../../../ground/shell/ground-process.js';
import { untilStopped } from '../../../proto/interrupt.js';
import { redact } from '../../../proto/links/address.js';
import { loadMqtt } from '../../../proto/links/mqtt.js';
import { openLink } from '../../../proto/links/open-link.js';
import { createLog } from '../../../proto/log.js';
import { groundSetupOf } from '../../process-configs.js';
import { type Wiring, runChild } from '../../processes/child.js';
import { type PortableScenario, reviveScenario } from '../../scenario/scenario.js';
import { flyBurns, knownTrueState } from '../../world/truth.js';

export interface GroundLaunch extends Wiring {
  readonly scenario: PortableScenario;
  readonly isEmulated: boolean;
  readonly broker: string;
  readonly folder: string;
  /** A restart is given the same port and token, so that an open page carries on. */
  readonly console?: { readonly port: number; readonly token: string };
}

loadMqtt();
runChild<GroundLaunch>(async (settings, parent) => {
  const scenario = reviveScenario(settings.scenario);
  const setup = groundSetupOf(scenario, settings.isEmulated);
  const truth: Truth = (time, burns) => {
    if (burns) flyBurns(scenario, burns);
    return knownTrueState(scenario, time.secondsSince(scenario.epoch));
  };
  const console = settings.console && { ...settings.console, truth, bench: redact(settings.broker) };
  const log = createLog('ground', 'info', settings.logFile);
  const link = openLink(settings.broker, 'ground', { ...settings.credentials, log });
  const ground = await startGround({ ...setup, link, folder: settings.folder, console, log });
  void ground.ended.then(parent.done);
  const ready = link.opened().then(() => parent.ready(ground.consoleUrl));
  await untilStopped(ready, parent.signal);
  await ground.close();
  await link.close();
});
