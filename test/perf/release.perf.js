// The two runs that users wait longest for, each beside the last release's.
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { NO_HISTORY, buildLastRelease } from '../support/last-release.js';
import { XNAV, scratchFile, scratchFolder } from '../support/xnav.js';

const CRAB_HOUR = `
epoch: 2017-02-25T00:00:00Z
duration: 1h
orbit: { smaKm: 42158 }
estimate: { positionErrorKm: 20 }
pulsars: [B0531+21]
gimbal: { startOn: B0531+21 }
flight: { pointAt: B0531+21 }
`;
const PAIRS = { crab: 9, year: 3 };
const YEAR = ['thesis-geo', '--set', 'duration=365d'];
const THIN = ['--set', 'output.step=1h', '--set', 'output.measurements=false'];

function fly(program, args) {
  const out = scratchFolder();
  const startMs = performance.now();
  const text = execFileSync(process.execPath, [program, 'run', ...args, '--link', 'memory', '--out', out, '--json'], {
    stdio: 'pipe',
  });
  const seconds = (performance.now() - startMs) / 1000;
  const bytes = readdirSync(out).reduce((sum, name) => sum + statSync(join(out, name)).size, 0);
  return { seconds, megabytes: bytes / 1e6, summary: JSON.parse(text) };
}

/** The two take turns, and the one of middling time stands for each. */
function faster(work, args, release, pairs, describe) {
  const flights = Array.from({ length: pairs }, () => [XNAV, release].map((program) => fly(program, args)));
  const [now, then] = [0, 1].map(
    (side) => flights.map((pair) => pair[side]).sort((a, b) => a.seconds - b.seconds)[pairs >> 1],
  );
  const ratios = flights.map(([own, theirs]) => theirs.seconds / own.seconds);
  const spread = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(' to ');
  const method = `${now.seconds.toFixed(2)} s against ${then.seconds.toFixed(2)} s; wall time of xnav run --link memory, whole process; medians of ${pairs} pairs, which gave ${spread}; ${describe(now, then)}`;
  return { work, value: then.seconds / now.seconds, unit: 'times as fast as the last release', atLeast: 2, method };
}

function crab(release) {
  const events = (now, then) => `${now.summary.intake.received} events against ${then.summary.intake.received}`;
  const args = [scratchFile('crab-hour.yaml', CRAB_HOUR)];
  return faster('An hour of the Crab, photon by photon', args, release, PAIRS.crab, events);
}

function year(release) {
  const thin = fly(XNAV, [...YEAR, ...THIN]);
  return faster('A year at geostationary', YEAR, release, PAIRS.year, (now, then) => {
    if (thin.summary.lastDayMeanKm !== now.summary.lastDayMeanKm) throw new Error('thinning changed the result');
    const thinned = `with a state an hour and no measurements, ${thin.megabytes.toFixed(1)} MB in ${thin.seconds.toFixed(1)} s`;
    return `${now.megabytes.toFixed(0)} MB of files against ${then.megabytes.toFixed(0)} MB; ${thinned}`;
  });
}

export function measure() {
  const release = buildLastRelease();
  if (release) return [crab(release), year(release)];
  console.log(`skipped  the Crab's hour and the geostationary year: ${NO_HISTORY}`);
  return [];
}
