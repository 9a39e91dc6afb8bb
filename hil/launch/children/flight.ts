import { type FlightProcessSettings, runFlightProcess } from '../../../fsw/shell/flight-process.js';
import { messageToBase64 } from '../../../proto/codec.js';
import { loadMqtt } from '../../../proto/links/mqtt.js';
import { createLog } from '../../../proto/log.js';
import type { Message } from '../../../proto/messages.js';
import { type Wiring, runChild } from '../../processes/child.js';

export type FlightLaunch = FlightProcessSettings & Wiring;

loadMqtt();
runChild<FlightLaunch>(async ({ credentials, logFile, ...settings }, { ready, note, signal }) => {
  const log = createLog('flight', 'info', logFile);
  const onTelemetry = (messages: readonly Message[]): void => note(messages.map(messageToBase64));
  await runFlightProcess({ ...settings, onTelemetry }, { ...credentials, log, signal, onReady: ready });
});
