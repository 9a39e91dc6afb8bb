import { join } from 'node:path';
import { mean, median } from '#core/math/statistics.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';

const REAL = { modelAge: '365d', 'detector.oscillator': 'uso', background: 'changing' };
/** The thesis starts far closer than its σ says, which lowers the NEES. These are the same σ, with errors to match. */
const DRAWN = {
  geo: { estimate: { positionErrorKm: 3.46, velocityErrorKmS: 0.00025 } },
  leo: { estimate: { positionErrorKm: 3.46, velocityErrorKmS: 0.004 } },
};
const FOUR = ['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'];
const CRAB_DATES = ['2015-11-16', '2020-02-16', '2020-11-16'];

async function flown(name, changes, seeds) {
  const scenario = withSettings(loadScenario(name), changes);
  const runs = [];
  for (let seed = 1; seed <= seeds; seed++) runs.push(await runScenario(scenario, { seed }));
  const errorsKm = runs.map((run) => run.lastDayMeanKm);
  const squares = (pick) => mean(runs.map((run) => pick(run) ** 2));
  return {
    runs,
    medianKm: median(errorsKm),
    nees: mean(runs.map((run) => run.consistency.meanNees)),
    overBound: Math.sqrt(squares((run) => run.lastDay.positionKm.rms) / squares((run) => run.bound.lastDayRmsKm)),
    count: (test) => runs.filter(test).length,
    most: (pick) => Math.max(...runs.map(pick)),
    method: `${seeds} seeds, from ${Math.min(...errorsKm).toFixed(2)} to ${Math.max(...errorsKm).toFixed(2)} km`,
  };
}

const row = (work, value, unit, limit, { method }) => ({ work, value, unit, ...limit, method });
const honesty = (name, result) => row(`${name}, mean NEES`, result.nees, '', { atLeast: 4, atMost: 9 }, result);

async function realistic(name, scenario, changes, limitKm) {
  const result = await flown(scenario, changes, 20);
  const alarmed = result.count((run) => run.alarms > 0);
  return [
    row(`${name}, median`, result.medianKm, 'km', { atMost: limitKm }, result),
    honesty(name, result),
    row(`${name}, RMS error over the bound`, result.overBound, 'times', { atMost: 1.3 }, result),
    row(`${name}, runs with an alarm`, alarmed, 'runs', { atMost: 1 }, result),
  ];
}

async function crab() {
  const folder = process.env.XNAV_REFERENCE_DIR;
  if (!folder) console.log("skipped Jodrell Bank's Crab models: XNAV_REFERENCE_DIR is not set");
  const rows = [];
  for (const date of folder ? CRAB_DATES : []) {
    const [par, truePar] = ['known.par', 'true.par'].map((file) => join(folder, 'timing', `crab-${date}`, file));
    const changes = { epoch: `${date}T00:00:00Z`, pulsars: FOUR };
    const without = await flown('small-detector', changes, 10);
    const pulsars = [...FOUR, { name: 'B0531+21', par, truePar }];
    const result = await flown('small-detector', { ...changes, pulsars }, 10);
    const safe = result.count((run) => run.mode === 'safe');
    const method = `${result.medianKm.toFixed(2)} km against ${without.medianKm.toFixed(2)}; ${result.method}`;
    rows.push(
      row(`The Crab on ${date}, runs that end safe`, safe, 'runs', { atMost: 0 }, result),
      row(`The Crab on ${date}, mean NEES`, result.nees, '', { atMost: 12 }, result),
      row(`The Crab on ${date}, over none`, result.medianKm / without.medianKm, 'times', { atMost: 1.2 }, { method }),
    );
  }
  return rows;
}

async function undeclared(name, changes) {
  const result = await flown('thesis-geo', changes, 10);
  const named = result.count(({ events }) => (events.clockDrift || events.clockJump) && !events.timingModelSuspect);
  const worstKm = result.most((run) => run.finalErrorKm);
  return [
    row(`An undeclared ${name}, named as the clock`, named, 'runs', { atLeast: 10 }, result),
    row(`An undeclared ${name}, worst final error`, worstKm, 'km', { atMost: 5 }, result),
  ];
}

async function wrongOrbit() {
  const estimate = { positionKm: [42_158, 0, 0], velocityKmS: [0, 3.07488, 0] };
  const result = await flown('thesis-leo', { duration: '1d', estimate }, 20);
  const longestMin = result.most((run) => run.consistency.longestMisleadingS) / 60;
  return [row('A low orbit taken for geostationary, misleading', longestMin, 'min', { atMost: 59 }, result)];
}

async function year() {
  const quick = { level: 'measurement', tick: '60s', 'flight.windowS': 900 };
  const changes = { ...REAL, ...quick, 'detector.oscillator': 'rubidium', duration: '365d' };
  const result = await flown('thesis-geo', changes, 10);
  const method = `${result.method}, median ${result.medianKm.toFixed(2)}; ${result.count((run) => run.alarms)} with an alarm`;
  return [honesty('A year with no new model', { ...result, method })];
}

const PARTS = {
  geo: () => realistic('Geostationary', 'thesis-geo', { ...REAL, ...DRAWN.geo }, 3),
  leo: () => realistic('Low orbit', 'thesis-leo', { ...REAL, ...DRAWN.leo }, 4),
  iss: () => realistic('sextant-iss', 'sextant-iss', {}, 10),
  small: () => realistic('small-detector', 'small-detector', {}, 10),
  crab,
  drift: () => undeclared('drift of 1e-9', { 'detector.driftPpm': 1e-3 }),
  offset: () => undeclared('offset of 20 µs', { 'detector.offsetS': 20e-6 }),
  wrongOrbit,
  year,
};

export async function measure(parts = Object.keys(PARTS)) {
  const rows = [];
  for (const part of parts) rows.push(...(await PARTS[part]()));
  return rows;
}
