// The two runs that users wait longest for, each beside the last release's.
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { median } from '#core/math/statistics.js';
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
const CRAB_PAIRS = 3;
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

function faster(work, seconds, releaseS, detail) {
  const method = `${seconds.toFixed(2)} s against ${releaseS.toFixed(2)} s; wall time of xnav run --link memory, whole process; ${detail}`;
  return { work, value: releaseS / seconds, unit: 'times as fast as the last release', atLeast: 2, method };
}

function crab(release) {
  const scenario = scratchFile('crab-hour.yaml', CRAB_HOUR);
  const pairs = Array.from({ length: CRAB_PAIRS }, () => [XNAV, release].map((program) => fly(program, [scenario])));
  const [now, then] = [0, 1].map((side) => median(pairs.map((pair) => pair[side].seconds)));
  const [events, before] = pairs[0].map(({ summary }) => summary.intake.received);
  const detail = `median of ${CRAB_PAIRS} in turn; ${events} events against ${before}`;
  return [faster('An hour of the Crab, photon by photon', now, then, detail)];
}

function year(release) {
  const [whole, then, thin] = [fly(XNAV, YEAR), fly(release, YEAR), fly(XNAV, [...YEAR, ...THIN])];
  if (thin.summary.lastDayMeanKm !== whole.summary.lastDayMeanKm) throw new Error('thinning changed the result');
  const row = (work, { seconds, megabytes }) =>
    faster(work, seconds, then.seconds, `${megabytes.toFixed(1)} MB of files against ${then.megabytes.toFixed(0)} MB`);
  return [row('A year at geostationary', whole), row('The same, with a state an hour and no measurements', thin)];
}

export function measure() {
  const release = buildLastRelease();
  if (release) return [...crab(release), ...year(release)];
  console.log(`skipped  the Crab's hour and the geostationary year: ${NO_HISTORY}`);
  return [];
}
