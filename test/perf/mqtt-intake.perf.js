import { EmulatedBoard } from '#hil/board/emulated-board.js';
import { flyProcesses } from '#hil/launch/fly-processes.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { until } from '../support/links.js';

const DURATION_S = 1200;
/** The feeder stays no further than this ahead of the flight software's status, so the slowest stage sets the pace. */
const WINDOW_EVENTS = 1e6;

/** The photons are drawn beforehand, so that the emulator's speed is not what is measured. */
export async function measure() {
  const scenario = withSettings(loadScenario('crab-realtime'), { duration: `${DURATION_S}s`, tick: '1s' });
  const board = new EmulatedBoard(scenario);
  const messages = [...board.start(), ...board.advance(DURATION_S)];
  let status, elapsedS;
  let [sent, accepted, ended] = [0, 0, false];

  function onTelemetry(message) {
    if (message.type === 'status') status = message;
    if (message.type === 'measurement' && message.accepted) accepted++;
    ended ||= message.type === 'endOfRun';
  }

  async function feed(link) {
    await until(() => status?.tables.some(({ state }) => state === 'active'));
    const startMs = performance.now();
    for (const message of messages) {
      await until(() => sent - status.intake.received < WINDOW_EVENTS);
      link.send(message);
      sent += message.deltaTicks?.length ?? 0;
    }
    await until(() => ended);
    elapsedS = (performance.now() - startMs) / 1000;
  }

  await flyProcesses(scenario, { link: 'mqtt', speed: 'max', board: feed, onTelemetry });
  if (status.eventsUsed < 0.9 * sent) throw new Error(`only ${status.eventsUsed} of ${sent} events reached the filter`);
  const method = `${sent} Crab events in 1 s batches, through the embedded broker to the flight process; wall time`;
  return [
    { work: 'Sustained intake over MQTT', value: sent / elapsedS / 1e6, unit: 'million events/s', atLeast: 1, method },
    {
      work: 'Events lost on the way',
      value: sent - status.intake.received,
      unit: 'events',
      atMost: 0,
      method: `${status.eventsUsed} were used, in ${accepted} accepted measurements`,
    },
  ];
}
