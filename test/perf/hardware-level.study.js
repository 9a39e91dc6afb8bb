import { median } from '#core/math/statistics.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario } from '#hil/scenario/scenario.js';

const SEEDS = 20;

async function medianErrorKm(name) {
  const errorsKm = [];
  for (let seed = 1; seed <= SEEDS; seed++)
    errorsKm.push((await runScenario(loadScenario(name), { seed })).lastDayMeanKm);
  return median(errorsKm);
}

export async function measure() {
  const [hardwareKm, photonKm] = [await medianErrorKm('hardware-geo'), await medianErrorKm('thesis-geo')];
  const method = `last-day mean error, median of ${SEEDS} seeds: ${hardwareKm.toFixed(2)} km against ${photonKm.toFixed(2)} km`;
  return [
    { work: 'The hardware level over the photon level', value: hardwareKm / photonKm, unit: '×', atMost: 1.5, method },
  ];
}
