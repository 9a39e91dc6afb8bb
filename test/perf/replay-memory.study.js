import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Random } from '#core/math/random.js';
import { NICER, fitsFile, goodTimeTable, tableHeader } from '../support/fits.js';
import { scenarioFile } from '../support/replay.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const EVENTS = 50_000_000;
/** A whole number of FITS blocks, which `EVENTS` is not. */
const BLOCK_ROWS = 288_000;
const CRAB_CPS = 14_520;
/** NICER's clock at the scenario's epoch. */
const START_S = 99_446_402;

/** Unpulsed events at the Crab's rate, in NICER's layout. */
function writeEvents(path) {
  const keywords = { ...NICER, OBJECT: 'Crab' };
  const columns = [
    { name: 'TIME', form: '1D' },
    { name: 'PI', form: '1I' },
  ];
  const file = openSync(path, 'w');
  writeSync(file, fitsFile(tableHeader({ EXTNAME: 'EVENTS', ...keywords }, columns, EVENTS)));
  const random = new Random(1, 'events');
  let tS = START_S;
  for (let done = 0; done < EVENTS; done += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, EVENTS - done);
    const bytes = Buffer.alloc(Math.ceil((rows * 10) / 2880) * 2880);
    for (let row = 0; row < rows; row++) {
      bytes.writeDoubleBE((tS += random.exponential() / CRAB_CPS), row * 10);
      bytes.writeInt16BE(30 + (row % 900), row * 10 + 8);
    }
    writeSync(file, bytes);
  }
  writeSync(file, goodTimeTable(keywords, [[START_S, tS + 1]]));
  closeSync(file);
}

export async function measure() {
  const events = join(scratchFolder(), 'crab.evt');
  writeEvents(events);
  const probe = scratchFile(
    'probe.mjs',
    "process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())));",
  );
  const env = { ...process.env, NODE_OPTIONS: `--import ${pathToFileURL(probe)}` };
  const scenario = scenarioFile({ duration: '1h', orbit: { smaKm: 42_158 }, pulsars: ['Crab'] });
  const rows = [];
  for (const link of ['memory', 'mqtt']) {
    const { json, stderr } = await xnav(['replay', scenario, events, '--link', link, '--json'], { env });
    if (json.intake?.received !== EVENTS) throw new Error(`not every event arrived: ${stderr}`);
    const usages = [...stderr.matchAll(/usage (\{.*\})/g)].map(([, text]) => JSON.parse(text));
    const cpuS = usages.reduce((sum, { userCPUTime, systemCPUTime }) => sum + userCPUTime + systemCPUTime, 0) / 1e6;
    rows.push({
      work: `xnav replay of 50 million FITS events, --link ${link}`,
      value: (Math.max(...usages.map(({ maxRSS }) => maxRSS)) * 1024) / 1e6,
      unit: 'MB',
      atMost: 300,
      method: `peak resident memory of the largest of ${usages.length} processes; ${cpuS.toFixed(1)} s of CPU in all`,
    });
  }
  return rows;
}
