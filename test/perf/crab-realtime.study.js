import { join } from 'node:path';
import { quantile } from '#core/math/statistics.js';
import { openLink } from '#proto/links/open-link.js';
import { FlightShell } from '#fsw/shell/flight-shell.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { listening, startProgram, startXnav, until } from '../support/links.js';
import { scratchFolder } from '../support/xnav.js';

const SECONDS = 60;
const TIMED_BOARD = join(import.meta.dirname, '../support/timed-board.js');

/** Subscribed after the shell, it hears each batch when the flight core has finished with it. */
function timeBatches(link) {
  const batches = [];
  let tickS;
  link.messages$.subscribe((message) => {
    if (message.type === 'boardHello') tickS = message.tickS;
    if (message.type !== 'photonBatch') return;
    const endS = Number(message.endTick) * tickS;
    batches.push({
      endS,
      handledNs: process.hrtime.bigint(),
      eventsAfter: message.eventsBefore + message.deltaTicks.length,
    });
  });
  return batches;
}

/** The flight shell runs in this process, and the broker, the ground and the board in their own. */
async function fly(name, broker, [flightEnd, boardEnd]) {
  const links = { board: openLink(flightEnd, 'flightToBoard'), ground: openLink(broker, 'flightToGround') };
  const monitor = listening(openLink(broker, 'monitor'));
  const shell = new FlightShell(flightConfigOf(loadScenario('crab-realtime')), links, { stateFolder: scratchFolder() });
  const batches = timeBatches(links.board);
  const ground = startXnav(['ground', 'crab-realtime', '--no-console', '--broker', broker]);
  try {
    await until(() => monitor.heard.some(({ code }) => code === 'tableActivated'));
    const board = startProgram(process.execPath, [TIMED_BOARD, boardEnd, String(SECONDS)]);
    if ((await board.ended) !== 0) throw new Error(board.output.stderr);
    await until(() => monitor.heard.some(({ type }) => type === 'endOfRun'));
    const [startNs, figures] = board.output.stdout.split('\n');
    const delaysMs = batches.map(({ endS, handledNs }) => Number(handledNs - BigInt(startNs)) / 1e6 - 1000 * endS);
    const { intake, eventsUsed } = monitor.heard.findLast(({ type }) => type === 'status');
    const { overruns, shed } = JSON.parse(figures);
    const sent = batches.at(-1).eventsAfter;
    return [
      {
        work: `The Crab in real time over ${name}: 99% of batches handled within`,
        value: quantile(delaysMs, 0.99),
        unit: 'ms',
        atMost: 50,
        method: `from each batch's end to the flight core's return; ${batches.length} batches, median ${quantile(delaysMs, 0.5).toFixed(1)} ms, ${overruns} overruns`,
      },
      {
        work: `The Crab in real time over ${name}: lost`,
        value: sent - intake.received + intake.overflowed + shed,
        unit: 'events',
        atMost: 0,
        method: `${sent} sent in ${SECONDS} s, and ${eventsUsed} used in measurements`,
      },
    ];
  } finally {
    shell.close();
    await Promise.all([ground, monitor, ...Object.values(links)].map((part) => part.close()));
  }
}

export async function measure() {
  const broker = startXnav(['broker', '--port', '0', '--json']);
  const pair = await openPtyPair(scratchFolder());
  try {
    const { url } = JSON.parse(await until(() => broker.output.stdout));
    const ports = pair.ports.map((port) => `serial:${port}?baud=921600`);
    return [...(await fly('paced 921,600 baud', url, ports)), ...(await fly('MQTT', url, [url, url]))];
  } finally {
    await Promise.all([broker.close(), pair.close()]);
  }
}
