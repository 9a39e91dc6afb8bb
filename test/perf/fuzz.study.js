import { TARGETS, fuzz } from '../fuzz/fuzz.js';

const INPUTS = 100_000;

export async function measure() {
  const rows = [];
  let slowestMs = 0;
  for (const name of TARGETS) {
    const result = await fuzz(name, INPUTS);
    for (const { trial, error } of result.crashes.slice(0, 3)) console.error(`${name}, trial ${trial}:`, error);
    console.error(`${name}: ${result.crashes.length} crashes; the slowest took ${Math.round(result.slowestMs)} ms`);
    slowestMs = Math.max(slowestMs, result.slowestMs);
    const method = `${INPUTS} seeded mutations of good inputs; any error but a clear refusal counts`;
    rows.push({ work: `Fuzzing ${name}`, value: result.crashes.length, unit: 'crashes', atMost: 0, method });
  }
  const peakMb = process.resourceUsage().maxRSS / 1000;
  return [
    ...rows,
    {
      work: 'The slowest fuzzed input',
      value: slowestMs,
      unit: 'ms',
      atMost: 2000,
      method: 'wall time, over all parsers',
    },
    {
      work: 'Memory while fuzzing',
      value: peakMb,
      unit: 'MB',
      atMost: 500,
      method: 'peak resident, all parsers in one process',
    },
  ];
}
