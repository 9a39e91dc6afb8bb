import { needProgram } from '../support/needs.js';
import { estimatesOverEveryLink } from '../support/same-result.js';

export async function measure() {
  process.env.XNAV_REQUIRE_ALL = '1';
  const { memory, ...others } = await estimatesOverEveryLink(needProgram(undefined, 'mosquitto'), '3d');
  return Object.entries(others).map(([name, states]) => ({
    work: `States of estimate.oem that differ between memory and ${name}`,
    value: memory.filter((line, row) => line !== states[row]).length + Math.abs(states.length - memory.length),
    unit: 'lines',
    atMost: 0,
    method: `xnav run thesis-geo; ${memory.length} states compared as text`,
  }));
}
