import { median } from '#core/math/statistics.js';
import { runScenario } from '#hil/bench/run-scenario.js';
import { loadScenario } from '#hil/scenario/scenario.js';

const SEEDS = [1, 2, 3, 4, 5];

async function caseRow(name, atMost) {
  const seconds = [];
  for (const seed of SEEDS) {
    const startMs = performance.now();
    await runScenario(loadScenario(name), { seed });
    seconds.push((performance.now() - startMs) / 1000);
  }
  return {
    work: `One 3-day closed-loop case in memory, ${name}`,
    value: median(seconds),
    unit: 's',
    atMost,
    method: `median wall time of ${SEEDS.length} seeds in one process, from reading the scenario to its summary; the first took ${seconds[0].toFixed(2)} s`,
  };
}

export async function measure() {
  return [await caseRow('thesis-geo', 1), await caseRow('thesis-leo', 2.5)];
}
