import { median } from '#core/math/statistics.js';
import { searched } from '../support/searches.js';

const SEEDS = 20;
/** One pulse too many is 467 km or more, whereas an honest estimate passes its 3σ by a little now and then. */
const WRONG_COUNT_KM = 100;
export const off = (positionErrorKm, velocityErrorKmS) => ({ estimate: { positionErrorKm, velocityErrorKmS } });
export const LOW = { orbit: { smaKm: 7078, incDeg: 45 } };
/** Two days after it are left. */
const BURN = {
  duration: '54h',
  estimate: { smaErrorKm: 1 },
  faults: [{ kind: 'manoeuvre', at: '6h', inTrackKmS: 0.03 }],
};

const CASES = [
  ['Geostationary from 1,000 km and 50 m/s', 'lost-geo', off(1000, 0.05), 10, SEEDS],
  ['700 km orbit from 200 km and 50 m/s', 'lost-geo', { ...LOW, ...off(200, 0.05) }, 10, SEEDS],
  ['Geostationary from 5,000 km and 200 m/s', 'lost-geo', {}, 10, 18],
  ['Geostationary after an unannounced 30 m/s burn', 'lost-geo', BURN, 10, 18],
  ['Cruise from 30,000 km and 3 m/s', 'lost-cruise', {}, 20, 18],
];

export async function rowsOf(work, name, changes, withinKm, atLeast, seeds = SEEDS) {
  const runs = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const { estimates, ...run } = await searched(name, changes, seed);
    runs.push({
      ...run,
      isTrusted: estimates.at(-1).trusted,
      searchedMin: estimates.filter(({ search }) => search).length,
    });
  }
  const total = (pick) => runs.reduce((sum, run) => sum + pick(run), 0);
  const hours = runs.filter((run) => run.searchedMin > 0).map((run) => run.searchedMin / 60);
  const errorsKm = runs.map((run) => run.lastHoursKm);
  const misledKm = runs.flatMap((run) => run.misled.map(({ errorKm }) => errorKm));
  const method = [
    `${seeds} seeds; worst error of the last six hours: median ${median(errorsKm).toFixed(1)} km, at most ${Math.max(...errorsKm).toFixed(1)}`,
    `${hours.length} searched, for a median ${median(hours).toFixed(1)} h and at most ${Math.max(...hours).toFixed(1)}`,
    `${total((run) => run.isTrusted)} end trusted`,
    `${total((run) => run.uncovered.length)} of ${total((run) => run.searchedMin)} searching estimates beyond 3σ`,
  ].join('; ');
  return [
    { work, value: total((run) => run.lastHoursKm < withinKm), unit: `seeds within ${withinKm} km`, atLeast, method },
    {
      work: `${work}, a wrong count of pulses trusted after a search`,
      value: misledKm.filter((km) => km > WRONG_COUNT_KM).length,
      unit: 'minutes',
      atMost: 0,
      method: `${misledKm.length} trusted estimates were over 10 km and 3σ off; the worst by ${Math.max(0, ...misledKm).toFixed(0)} km`,
    },
  ];
}

async function ambiguous() {
  const run = await searched('lost-cruise', { pulsars: ['B1937+21', 'B1821-24', 'J0437-4715'] });
  const { search } = run.estimates.at(-1);
  const value = Number(search?.stage === 'ambiguous' && !run.estimates.some(({ trusted }) => trusted));
  const method = `alarm after ${(run.timeOf('acquisitionAmbiguous') / 3600).toFixed(1)} h; ${search?.candidates.toPrecision(2)} orbits left after 7 days`;
  return { work: 'Cruise with three pulsars', value, unit: 'reported as ambiguous', atLeast: 1, method };
}

export async function measure() {
  const rows = [];
  for (const each of CASES) rows.push(...(await rowsOf(...each)));
  return [...rows, await ambiguous()];
}
