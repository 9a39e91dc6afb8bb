import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '#core/math/random.js';
import { median } from '#core/math/statistics.js';
import { GroundFolder } from '#ground/archive/ground-folder.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { GroundBench } from '../support/ground-bench.js';
import { until } from '../support/links.js';
import { flyOnShortTables, flyWithGroundStopped } from '../support/long-runs.js';
import { estimateAt, shiftedPar } from '../support/uplink-rig.js';
import { scratchFolder, xnav } from '../support/xnav.js';

const pulsars = ['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'];
const SEEDS = 10;
const KILLS = 20;

function renewals() {
  const { gapS, renewals, alarms } = flyOnShortTables({ pulsars });
  const { events, measuredPastEnd } = flyWithGroundStopped({ pulsars });
  const method = 'geostationary, four pulsars, photon level, 2-day tables';
  const expired = events.filter((event) => event === 'tableExpired alarm').length;
  return [
    {
      work: 'time with no valid table in 14 days',
      value: gapS,
      unit: 's',
      atMost: 0,
      method: `${method}; ${renewals} renewals, ${alarms.length} alarms`,
    },
    { work: 'expiry alarms with the ground stopped', value: expired, unit: 'alarms', atLeast: 4, method },
    { work: 'exposures used past expiry', value: measuredPastEnd, unit: 'exposures', atMost: 0, method },
  ];
}

async function polycos(folder) {
  const fromPar = loadScenario('thesis-geo');
  const fromPolyco = withSettings(fromPar, {
    pulsars: pulsars.map((name) => ({ name, polyco: join(folder, 'predictors', `${name}.polyco`) })),
  });
  const medians = [];
  for (const scenario of [fromPolyco, fromPar]) {
    const errorsKm = [];
    for (let seed = 1; seed <= SEEDS; seed++) errorsKm.push((await runScenario(scenario, { seed })).lastDayMeanKm);
    medians.push(median(errorsKm));
  }
  const method = `thesis-geo, median last-day mean of ${SEEDS} seeds; from the par files it is ${medians[1].toFixed(3)} km`;
  return [{ work: "error on TEMPO2's polycos", value: medians[0], unit: 'km', atMost: 2, method }];
}

/** Each round starts a command and an upload, and kills the ground or the flight software while they are under way. */
async function kills() {
  const random = new Random(1, 'kills');
  const bench = await new GroundBench().open();
  const statesOf = (route, ids) => Promise.all(ids.map(async (id) => (await bench.client.get(`${route}/${id}`)).state));
  const [commands, uploads] = [[], []];
  try {
    bench.startFlight();
    await bench.startGround();
    for (let round = 1; round <= KILLS; round++) {
      await bench.activeTable(({ version }) => version >= round);
      const preview = await bench.client.post('previews', Buffer.from(shiftedPar(round)));
      uploads.push((await bench.client.post('uploads', { previewId: preview.id, activate: true })).id);
      commands.push(
        (await bench.client.post('commands', { type: 'setMode', mode: round % 2 ? 'idle' : 'navigate' })).id,
      );
      await sleep(60 * random.uniform());
      const isGround = random.uniform() < 0.5;
      await (isGround ? bench.ground : bench.flight).close('SIGKILL');
      await (isGround ? bench.startGround() : bench.startFlight());
      await until(async () => !/sent|accepted/.test(await statesOf('commands', commands.slice(-1))));
    }
    const { version } = await bench.activeTable(({ version }) => version > KILLS);
    const lost = (await statesOf('commands', commands)).filter((state) => state !== 'completed').length;
    const activations = (id) => bench.audit().filter((entry) => entry.id === id && entry.state === 'active').length;
    const value = lost + uploads.filter((id) => activations(id) === 0).length + (version - KILLS - 1);
    const method = `${KILLS} SIGKILLs of xnav ground or xnav fsw, each within 60 ms of a command and an upload`;
    return [{ work: 'commands and uploads lost, and surplus uploads', value, unit: 'in all', atMost: 0, method }];
  } finally {
    await bench.close();
  }
}

async function exportPeakMb(days) {
  const folder = scratchFolder();
  const store = new GroundFolder(folder);
  for (let minute = 0; minute < days * 1440; minute++) store.archive.append(estimateAt(minute));
  store.close();
  const report = 'data:text/javascript,process.on(`exit`,()=>console.error(process.resourceUsage().maxRSS))';
  const { stderr } = await xnav(['export', folder], { env: { ...process.env, NODE_OPTIONS: `--import=${report}` } });
  return { peakMb: Number(stderr) / 1024, archiveMb: statSync(join(folder, 'telemetry.xnav')).size / 2 ** 20 };
}

async function exportMemory() {
  const [short, long] = [await exportPeakMb(30), await exportPeakMb(300)];
  const method = `xnav export of ${long.archiveMb.toFixed(0)} MB peaks at ${long.peakMb.toFixed(0)} MB`;
  return [
    {
      work: 'memory to export 300 days against 30',
      value: long.peakMb / short.peakMb,
      unit: 'times',
      atMost: 1.2,
      method,
    },
  ];
}

export async function measure() {
  const reference = process.env.XNAV_REFERENCE_DIR;
  return [...renewals(), ...(reference ? await polycos(reference) : []), ...(await kills()), ...(await exportMemory())];
}
