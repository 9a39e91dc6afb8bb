// The two runs that users wait longest for, each beside the last release's.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inTurns } from '../support/in-turns.js';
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
/** The release's turn is twice as long, so that the two end at about the same time. */
const TURNS_MS = [500, 1000];

async function fly(programs, args) {
  const folders = programs.map(() => scratchFolder());
  const runs = programs.map((program, i) => ({
    args: [program, 'run', ...args, '--link', 'memory', '--out', folders[i], '--json'],
    turnMs: TURNS_MS[i],
  }));
  return (await inTurns(runs)).map(({ seconds, stdout }, i) => {
    const bytes = readdirSync(folders[i]).reduce((sum, name) => sum + statSync(join(folders[i], name)).size, 0);
    return { seconds, megabytes: bytes / 1e6, summary: JSON.parse(stdout) };
  });
}

async function faster(work, args, release, pairs, describe) {
  const flights = [];
  while (flights.length < pairs) flights.push(await fly([XNAV, release], args));
  const ratioOf = ([own, theirs]) => theirs.seconds / own.seconds;
  const [now, then] = flights.sort((a, b) => ratioOf(a) - ratioOf(b))[pairs >> 1];
  const ratios = flights.map(ratioOf);
  const spread = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(' to ');
  const method = `${now.seconds.toFixed(2)} s against ${then.seconds.toFixed(2)} s; wall time of xnav run --link memory, whole process; the median of ${pairs} pairs flown in short turns, which gave ${spread}; ${describe(now, then)}`;
  return { work, value: then.seconds / now.seconds, unit: 'times as fast as the last release', atLeast: 2, method };
}

function crab(release) {
  const events = (now, then) => `${now.summary.intake.received} events against ${then.summary.intake.received}`;
  const args = [scratchFile('crab-hour.yaml', CRAB_HOUR)];
  return faster('An hour of the Crab, photon by photon', args, release, PAIRS.crab, events);
}

async function year(release) {
  const [thin] = await fly([XNAV], [...YEAR, ...THIN]);
  return faster('A year at geostationary', YEAR, release, PAIRS.year, (now, then) => {
    if (thin.summary.lastDayMeanKm !== now.summary.lastDayMeanKm) throw new Error('thinning changed the result');
    const thinned = `with a state an hour and no measurements, ${thin.megabytes.toFixed(1)} MB in ${thin.seconds.toFixed(1)} s`;
    return `${now.megabytes.toFixed(0)} MB of files against ${then.megabytes.toFixed(0)} MB; ${thinned}`;
  });
}

export async function measure() {
  const release = buildLastRelease();
  if (release) return [await crab(release), await year(release)];
  console.log(`skipped  the Crab's hour and the geostationary year: ${NO_HISTORY}`);
  return [];
}
