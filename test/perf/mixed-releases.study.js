// Benches whose processes are of two releases.
import { readClaim } from '#core/output/folder-claim.js';
import { readArchive } from '#ground/archive/telemetry-archive.js';
import { StationClient } from '#ground/shell/station-client.js';
import { startBroker } from '#proto/broker/broker.js';
import { buildLastRelease } from '../support/last-release.js';
import { startProgram, until } from '../support/links.js';
import { GEOSTATIONARY, PULSAR, shiftedPar } from '../support/uplink-rig.js';
import { XNAV, scratchFile, scratchFolder } from '../support/xnav.js';

const HOURS = 5;
const PATIENCE_MS = 200_000;

/** Gives what went wrong, in a signed run with a renewal, an upload, commands, and a kill of the flight process. */
async function faultsOfBench(flightMain, othersMain, isGroundNew) {
  const settings = {
    ...GEOSTATIONARY,
    duration: `${HOURS}h`,
    pulsars: [PULSAR, 'B1821-24', 'J0218+4232'],
    ground: { tableLength: '4h' },
  };
  const scenario = scratchFile('mixed.yaml', JSON.stringify(settings));
  const [broker, folder, state, started] = [await startBroker({ port: 0 }), scratchFolder(), scratchFolder(), []];
  const env = { ...process.env, XNAV_KEY: 'a key that both releases use' };
  const start = (main, name, ...flags) =>
    started[
      started.push(startProgram(process.execPath, [main, name, scenario, '--broker', broker.url, ...flags], { env })) -
        1
    ];
  try {
    const flight = start(flightMain, 'fsw', '--state', state);
    const ground = start(othersMain, 'ground', '--out', folder, '--port', '0');
    await until(() => ground.output.stdout.includes('Console:'), PATIENCE_MS);
    const client = new StationClient(readClaim(folder).origin, readClaim(folder).token);
    const isActive = async (version) =>
      (await client.get('tables')).some(
        (each) => each.pulsar === PULSAR && each.state === 'active' && each.version === version,
      );
    await until(() => isActive(1), PATIENCE_MS);
    const { id: previewId } = await client.post('previews?fileName=new.par', Buffer.from(shiftedPar(0.1)));
    await client.post('uploads', { previewId, activate: true });
    await until(() => isActive(2), PATIENCE_MS);

    await flight.close('SIGKILL');
    const expected = { a: 'completed', ...(isGroundNew && { b: 'cancelled' }), c: 'completed' };
    await client.post('commands', { id: 'a', type: 'setParameter', name: 'windowS', value: 200 });
    if (isGroundNew) {
      await client.post('commands', { id: 'b', type: 'setMode', mode: 'idle' });
      await client.post('commands/b/cancel');
    }
    await client.post('commands', { id: 'c', type: 'setParameter', name: 'windowS', value: 220 });
    start(flightMain, 'fsw', '--state', state);
    const isSettled = async (id) => /completed|failed|cancelled/.test((await client.get(`commands/${id}`)).state);
    for (const id of Object.keys(expected)) await until(() => isSettled(id), PATIENCE_MS);
    const boardCode = await start(othersMain, 'board').ended;
    await until(async () => (await client.get('status')).contact.state === 'ended', PATIENCE_MS);

    const [{ status }, commands, alarms] = await Promise.all(
      ['status', 'commands', 'alarms'].map((route) => client.get(route)),
    );
    const archive = [...readArchive(folder)];
    const checks = {
      'the board failed': boardCode !== 0,
      'a command ended otherwise': commands.some(({ id, state }) => (expected[id] ?? state) !== state),
      'the last word did not win': status.parameters.find(({ name }) => name === 'windowS').value !== 220,
      'the mode is not navigate': status.mode !== 'navigate',
      'a table was not renewed': status.tables.some((table) => table.state === 'active' && table.version < 2),
      'minutes are missing': archive.filter(({ type }) => type === 'estimate').length !== 60 * HOURS + 1,
      'few measurements were accepted': archive.filter(({ accepted }) => accepted).length < 5 * HOURS,
      'frames were damaged': status.links.some(({ damaged }) => damaged > 0),
    };
    // The kill causes these: the silence, and a command that was signed for the flight's earlier start.
    const unexplained = alarms.filter(({ code, text }) => code !== 'linkDown' && !text.includes('signed before'));
    return [...Object.keys(checks).filter((fault) => checks[fault]), ...unexplained.map(({ text }) => text)];
  } finally {
    await Promise.all(started.map((program) => program.close()));
    await broker.close();
  }
}

export async function measure() {
  const last = buildLastRelease();
  if (!last) {
    console.log('skipped: release 0.1.0 is not in the history of this copy');
    return [];
  }
  const benches = [
    ['A ground and a board of 0.1.0 with this flight process', await faultsOfBench(XNAV, last, false)],
    ['This ground and board with the flight process of 0.1.0', await faultsOfBench(last, XNAV, true)],
  ];
  const method = `${HOURS} h over MQTT, signed, with an upload, renewals, a kill of the flight process and commands across it`;
  return benches.map(([work, faults]) => ({
    work,
    value: faults.length,
    unit: 'faults',
    atMost: 0,
    method: [method, ...faults].join('; '),
  }));
}
