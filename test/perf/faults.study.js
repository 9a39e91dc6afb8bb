import { runScenario } from '#hil/run-scenario.js';
import { bundledScenarioNames } from '#hil/scenario/bundled-scenarios.js';
import { loadScenario } from '#hil/scenario/scenario.js';

const SEEDS = 10;

async function faultRow(name) {
  const runs = [];
  for (let seed = 1; seed <= SEEDS; seed++) runs.push(await runScenario(loadScenario(name), { seed }));
  const worst = (pick) => Math.max(...runs.map(pick));
  const misses = runs.flatMap(({ seed, expectations }) =>
    expectations.filter(({ passed }) => !passed).map(({ name, detail }) => `seed ${seed}, ${name}: ${detail}`),
  );
  const facts = [
    `worst final error ${worst((run) => run.finalErrorKm).toFixed(1)} km`,
    `${runs.filter(({ mode }) => mode === 'safe').length} end safe`,
    `misleading for at most ${worst((run) => run.consistency.longestMisleadingS) / 60} min`,
  ];
  const value = runs.filter(({ passed }) => passed).length;
  return {
    work: name,
    value,
    unit: 'seeds meet every expectation',
    atLeast: SEEDS,
    method: [...facts, ...misses].join('; '),
  };
}

export async function measure() {
  const rows = [];
  for (const name of bundledScenarioNames()) if (name.startsWith('fault-')) rows.push(await faultRow(name));
  return rows;
}
