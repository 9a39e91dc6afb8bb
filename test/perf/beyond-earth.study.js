import { runScenario } from '#hil/run-scenario.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { needProgram } from '../support/needs.js';
import { estimatesOverEveryLink } from '../support/same-result.js';
import { xnav } from '../support/xnav.js';

/** A limit that is left out means that the figure is only reported. */
const CASES = [
  { name: 'Lunar halo', args: ['lunar-halo'], medianKm: 2, overBound: 1.3 },
  { name: 'Low lunar orbit', args: ['lunar-low'] },
  { name: 'Cruise at 1800 cm²', args: ['mars-cruise'], medianKm: 7 },
  { name: 'Cruise at 200 cm²', args: ['mars-cruise', '--set', 'detector.areaCm2=200'], medianKm: 13 },
  { name: 'Probe at 30 AU', args: ['outer-probe'] },
];

async function campaignRows({ name, args, medianKm, overBound }) {
  const command = ['campaign', ...args, '--seeds', '20'];
  const { json, stderr } = await xnav([...command, '--json'], { timeout: 0 });
  if (!json || json.error) throw new Error(stderr);
  const method = `xnav ${command.join(' ')}; the worst case is ${json.worstKm.toPrecision(3)} km`;
  return [
    { work: `${name}, median`, value: json.medianKm, unit: 'km', atMost: medianKm, method },
    { work: `${name}, RMS error over the bound`, value: json.rmsOverBound, unit: 'times', atMost: overBound, method },
    { work: `${name}, mean NEES`, value: json.meanNees, unit: '', atLeast: 4, atMost: 9, method },
  ];
}

async function cruiseTime() {
  const start = process.cpuUsage();
  await runScenario(loadScenario('mars-cruise'));
  const { user, system } = process.cpuUsage(start);
  const method = 'mars-cruise in memory with no files; CPU time of all threads, in a new process';
  return { work: '200 days of cruise', value: (user + system) / 1e6, unit: 's', atMost: 30, method };
}

async function linkRows() {
  process.env.XNAV_REQUIRE_ALL = '1';
  const { memory, ...others } = await estimatesOverEveryLink(needProgram(undefined, 'mosquitto'), '7d', 'lunar-halo');
  return Object.entries(others).map(([name, states]) => ({
    work: `States of the halo that differ between memory and ${name}`,
    value: memory.filter((line, row) => line !== states[row]).length + Math.abs(states.length - memory.length),
    unit: 'lines',
    atMost: 0,
    method: `xnav run lunar-halo; ${memory.length} states compared as text`,
  }));
}

export async function measure() {
  const rows = [await cruiseTime(), ...(await linkRows())];
  for (const each of CASES) rows.push(...(await campaignRows(each)));
  return rows;
}
