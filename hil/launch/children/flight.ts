import { type FlightProcessSettings, runFlightProcess } from '../../../fsw/shell/flight-process.js';
import { loadMqtt } from '../../../proto/links/mqtt.js';
import { createLog } from '../../../proto/log.js';
import { type Wiring, runChild } from '../child.js';

export type FlightSettings = FlightProcessSettings & Wiring;

loadMqtt();
runChild<FlightSettings>(async ({ credentials, logFile, ...settings }, { ready, signal }) => {
  const log = createLog('flight', 'info', logFile);
  await runFlightProcess(settings, { ...credentials, log, signal, onReady: ready });
});
