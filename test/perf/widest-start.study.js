import { LOW, off, rowsOf } from './acquisition.study.js';

const SEEDS = 5;
const LONG = { duration: '15d', tick: '120s' };

/** Each kind of orbit from two starts, to show where the search gives out. How many are found is only reported. */
const CASES = [
  ['Geostationary from 15,000 km and 600 m/s', 'lost-geo', off(15_000, 0.6), 10],
  ['Geostationary from 25,000 km and 1 km/s', 'lost-geo', off(25_000, 1), 10],
  ['700 km orbit from 600 km and 300 m/s', 'lost-geo', { ...LOW, ...off(600, 0.3) }, 10],
  ['700 km orbit from 600 km and 1 km/s', 'lost-geo', { ...LOW, ...off(600, 1) }, 10],
  ['Cruise from 0.1 AU and 1 km/s', 'lost-cruise', { ...LONG, ...off(15e6, 1) }, 20],
  ['Cruise from 0.3 AU and 1 km/s', 'lost-cruise', { ...LONG, ...off(45e6, 1) }, 20],
];

export async function measure() {
  const rows = [];
  for (const each of CASES) rows.push(...(await rowsOf(...each, undefined, SEEDS)));
  return rows;
}
