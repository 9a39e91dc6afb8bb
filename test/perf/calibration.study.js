// The sky follows the catalogue, but the operator's par files put phase zero somewhere else.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '#core/math/random.js';
import { median } from '#core/math/statistics.js';
import { boardOf } from '#hil/emulation.js';
import { exportEvents } from '#hil/replay/export/export-events.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { bundledParText, withParameters } from '../support/timing.js';
import { scratchFolder, xnav } from '../support/xnav.js';

const SEEDS = Array.from({ length: 20 }, (_, i) => i + 1);
const IN_USE = ['B1937+21', 'B1821-24', 'J0218+4232'];
/** The scheduler gives it no time in this orbit, so there is nothing to calibrate it on. */
const SPARE = 'J0437-4715';
const GEO = loadScenario('thesis-geo');

/** One day of ordinary flight, a week before the mission, shared among the pulsars as the scheduler sees fit. */
async function observeOneDay(seed, folder) {
  const day = withSettings(GEO, { epoch: '2017-02-18T00:00:00Z', duration: '1d', seed: 1000 + seed });
  const record = join(folder, 'day.mcap');
  await runScenario(day, { out: folder, record });
  return (await exportEvents(record, join(folder, 'events'))).files;
}

async function calibrated(name, files, random, folder) {
  const [par, profile] = [`${name}.par`, `${name}.yaml`].map((file) => join(folder, file));
  writeFileSync(par, withParameters(bundledParText(name), { TZRMJD: 57_000 + random.uniform() }));
  const events = files.find(({ object }) => object === name).path;
  const flags = ['--model', par, '--orbit', join(folder, 'truth.oem'), '--out', profile, '--no-plot'];
  const { code, stderr } = await xnav(['calibrate', events, ...flags]);
  if (code !== 0) throw new Error(stderr);
  return { name, par, profile };
}

async function errorKm(seed, pulsars) {
  const board = await boardOf(withSettings(GEO, { seed }), {});
  return (await runScenario(withSettings(GEO, { seed, pulsars }), { board })).lastDayMeanKm;
}

export async function measure() {
  const errorsKm = { true: [], one: [], all: [] };
  for (const seed of SEEDS) {
    const [folder, random] = [scratchFolder(), new Random(seed)];
    const files = await observeOneDay(seed, folder);
    const specs = [];
    for (const name of IN_USE) specs.push(await calibrated(name, files, random, folder));
    errorsKm.true.push(await errorKm(seed, [...IN_USE, SPARE]));
    errorsKm.one.push(await errorKm(seed, [...IN_USE.with(0, specs[0]), SPARE]));
    errorsKm.all.push(await errorKm(seed, [...specs, SPARE]));
  }
  const trueKm = median(errorsKm.true);
  const row = (work, km) => {
    const method = `thesis-geo, medians of ${SEEDS.length} seeds: ${km.toFixed(2)} km against ${trueKm.toFixed(2)} km`;
    return { work, value: km / trueKm, unit: '× the error with the true profile', atMost: 1.5, method };
  };
  return [
    row(`Flying on a calibrated par file, ${IN_USE[0]}`, median(errorsKm.one)),
    row('Flying on three, calibrated from one shared day', median(errorsKm.all)),
  ];
}
