import { startBroker } from '../../../proto/broker/broker.js';
import { aborted } from '../../../proto/interrupt.js';
import { createLog } from '../../../proto/log.js';
import { runChild } from '../../processes/child.js';

export interface BrokerLaunch {
  readonly port: number;
  readonly logFile: string;
}

runChild<BrokerLaunch>(async ({ port, logFile }, parent) => {
  const broker = await startBroker({ port, log: createLog('broker', 'info', logFile) });
  parent.ready(broker.url);
  await aborted(parent.signal);
  await broker.close();
});
