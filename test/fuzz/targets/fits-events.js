import { gzipSync } from 'node:zlib';
import { NICER, eventFile, readAllEvents } from '../../support/fits.js';

const KEYWORDS = { ...NICER, OBJECT: 'PSR_B1937+21', TIMEZERO: -1, TIMEPIXR: 0, TIMEDEL: 4e-8, TIMEUNIT: 's' };
const COLUMNS = [
  { name: 'FLAGS', form: '8X' },
  { name: 'DET_ID', form: 'B', values: [1, 2, 3] },
  { name: 'PI', form: '1I', scale: 1, zero: 0, blank: -1, values: [50, -1, 700] },
];
const WITH_GOOD_TIMES = eventFile(KEYWORDS, [1e8, 1e8 + 1.5, 1e8 + 2], [[1e8, 1e8 + 9]], COLUMNS);

export const seeds = [
  WITH_GOOD_TIMES,
  gzipSync(WITH_GOOD_TIMES),
  eventFile({ MJDREF: 51_910.5, TIMESYS: 'TDB' }, [5], undefined, [
    { name: 'ENERGY', form: 'E', unit: 'MeV', values: [9] },
  ]),
];

export async function parse(bytes) {
  const { epoch, timesS, goodTimes, rows } = await readAllEvents(bytes);
  const times = [epoch.roughTtS, ...timesS, ...goodTimes.flatMap(({ startS, endS }) => [startS, endS])];
  if (!times.every(Number.isFinite)) throw new Error('a time is not finite');
  if (timesS.length !== rows) throw new Error(`${timesS.length} events were read from ${rows} rows`);
}
