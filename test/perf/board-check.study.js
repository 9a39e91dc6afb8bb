import { emulationSchema, hearEmulated } from '#hil/check/emulate.js';
import { ListeningTime } from '#hil/check/listening-time.js';
import { measure as measureBoard } from '#hil/check/measure.js';
import { findingsOf, lossShareOf } from '#hil/check/verdict.js';

const SEEDS = 20;
const LIMITS = { minRateCps: 0, maxDeadPercent: 5, maxDriftPpm: 50, maxTimingUs: 2, maxLossPercent: 0 };
const BOARDS = [
  { lostShare: 0.02, detector: { deadTimeS: 22e-6, driftPpm: 3, jitterS: 1e-7 } },
  { lostShare: 0.1, detector: { deadTimeS: 1e-4, driftPpm: -120, jitterS: 2e-5, detectors: 1 } },
  { lostShare: 0.01, detector: { deadTimeS: 5e-6, driftPpm: 80, jitterS: 1e-6, detectors: 2, pps: 'plain' } },
  { lostShare: 0.02, detector: { deadTimeS: 5e-6, driftPpm: 20, jitterS: 1e-7 } },
];

async function check(settings) {
  const emulation = emulationSchema.parse(settings);
  return measureBoard(await hearEmulated(emulation, new ListeningTime()), emulation.pulseHz);
}

export async function measure() {
  const errors = { 'dead time': [], drift: [], jitter: [], loss: [] };
  let cleanFailures = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    if (findingsOf(await check({ seed }), LIMITS).some(({ result }) => result === 'fail')) cleanFailures++;
    for (const { detector, lostShare } of BOARDS) {
      const found = await check({ seed, detector, lostShare });
      errors['dead time'].push(found.deadTime.valueS / detector.deadTimeS - 1);
      errors.drift.push(found.clock.driftPpm.value / detector.driftPpm - 1);
      errors.jitter.push(found.pulse.jitterS / detector.jitterS - 1);
      errors.loss.push(lossShareOf(found) / lostShare - 1);
    }
  }
  const method = `${SEEDS} seeds of the default listening time, at 2,000 events/s beside a 197 Hz pulse`;
  return [
    ...Object.entries(errors).map(([name, shares]) => ({
      work: `xnav check, worst error in ${name}`,
      value: 100 * Math.max(...shares.map(Math.abs)),
      unit: '%',
      atMost: 10,
      method: `${BOARDS.length} emulated boards with all four defects; ${method}`,
    })),
    { work: 'xnav check, clean boards failed', value: cleanFailures, unit: 'boards', atMost: 0, method },
  ];
}
