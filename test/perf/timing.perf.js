import { execFileSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EventWriter } from '#core/events/event-writer.js';
import { median } from '#core/math/statistics.js';
import { parseUtc } from '#core/time/parse-time.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { circularOrbit, writeOrbit } from '../support/timing.js';
import { XNAV, scratchFolder } from '../support/xnav.js';

const START = '2017-02-25T00:00:00Z';
const EPOCH = parseUtc(START, 'start');
const DURATION_S = 3 * 86_400;
const PHOTONS = 10_000_000;
const CHUNK = 100_000;
/** The tightest binary in the catalogue, and so the most work. */
const PULSAR = 'J0751+1807';

function elapsedMs(work) {
  const startMs = performance.now();
  work();
  return performance.now() - startMs;
}

function wholeProcessS(args, runs) {
  const once = () => elapsedMs(() => execFileSync(process.execPath, [XNAV, ...args])) / 1000;
  return median(Array.from({ length: runs }, once));
}

function writeEvents(path) {
  const writer = new EventWriter(path, { frame: 'spacecraft', epoch: EPOCH, hasEnergies: true, hasDetectors: true });
  for (let row = 0; row < PHOTONS; row += CHUNK) {
    writer.add({ timesS: new Float64Array(CHUNK).map((_, i) => ((row + i) * DURATION_S) / PHOTONS) });
  }
  writer.finish([{ startS: 0, endS: DURATION_S }]);
  return path;
}

const asSeconds = (tS) => tS.toFixed(9);
const asDate = (tS) =>
  new Date(Date.parse(START) + 1000 * Math.floor(tS)).toISOString().slice(0, 19) + `${tS.toFixed(9).slice(-10)}Z`;

function writeCsvEvents(path, write) {
  writeFileSync(path, `# epoch: ${START}\ntime,energy_kev,detector\n`);
  const line = (row) => `${write((row * DURATION_S) / PHOTONS)},${(0.3 + (row % 977) / 100).toFixed(2)},${row % 56}\n`;
  for (let row = 0; row < PHOTONS; row += CHUNK) {
    appendFileSync(path, Array.from({ length: CHUNK }, (_, i) => line(row + i)).join(''));
  }
  return path;
}

function measurePolynomials(folder) {
  const pulsar = loadPulsar(PULSAR);
  const tableMs = (day) =>
    elapsedMs(() => buildTable(pulsar, EPOCH.plus(day * DURATION_S), EPOCH.plus((day + 1) * DURATION_S), 1));
  const timesMs = Array.from({ length: 11 }, (_, day) => tableMs(day));
  const wholeS = wholeProcessS(['polyco', PULSAR, '--start', START, '--out', join(folder, 'polyco.dat')], 11);
  const work = 'Three days of polynomials';
  return [
    {
      work,
      value: median(timesMs),
      unit: 'ms',
      atMost: 20,
      method: `${PULSAR}, median of 11 tables; the first took ${timesMs[0].toFixed(1)} ms`,
    },
    { work: `${work}, whole process`, value: wholeS, unit: 's', atMost: 0.35, method: 'xnav polyco, median of 11' },
  ];
}

function measurePhases(folder) {
  const orbit = writeOrbit(join(folder, 'orbit.oem'), circularOrbit(EPOCH), DURATION_S);
  const [fits, csv] = [writeEvents(join(folder, 'events.evt')), writeCsvEvents(join(folder, 'events.csv'), asSeconds)];
  const flags = ['--model', PULSAR, '--orbit', orbit, '--plot', join(folder, 'fold.html')];
  const row = (work, ...args) => ({
    work,
    value: PHOTONS / 1e6 / wholeProcessS(['fold', ...args, ...flags], 3),
    unit: 'million a second',
    atLeast: 2,
    method: `xnav fold, whole process, ${PHOTONS / 1e6} million events over 3 days in low orbit, median of 3`,
  });
  return [
    row('Photon phases from FITS', fits),
    row('Photon phases from FITS, also written as CSV', fits, '--phases', join(folder, 'phases.csv')),
    row('Photon phases from CSV', csv),
    { ...row('Photon phases from CSV with dates', writeCsvEvents(csv, asDate)), atLeast: 1 },
  ];
}

export function measure() {
  const folder = scratchFolder();
  return [...measurePolynomials(folder), ...measurePhases(folder)];
}
