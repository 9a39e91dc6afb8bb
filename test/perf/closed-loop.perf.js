import { median } from '#core/math/statistics.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { holdToOneCore } from '../support/cores.js';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

async function caseRow(name, atMost, held) {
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
    method: `median wall time of ${SEEDS.length} seeds in one process, ${held}, from reading the scenario to its summary; the first took ${seconds[0].toFixed(2)} s, compiling included`,
  };
}

export async function measure() {
  const held = holdToOneCore() ? 'held to one core' : "with Node's compiler free to use other cores";
  return [await caseRow('thesis-geo', 1, held), await caseRow('thesis-leo', 2.5, held)];
}
