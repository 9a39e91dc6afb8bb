// Runs every `*.perf.js` beside this file, each in a process of its own. Arguments choose files by part of their name;
// the long `*.study.js` files run only when so chosen.
// A file exports `measure()`, which resolves to rows of { work, value, unit, method } with `atMost`, `atLeast` or both.
// The last release's own `*.perf.js` of the same name is run next, and each speed is set beside its figure. A file that
// exports `comparesItself` is spared that.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus, platform, totalmem } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { NO_HISTORY, besideRelease, lastReleaseFolder } from '../support/last-release.js';

/** Rows in these units are errors and losses, not speeds, so the worst turn is shown. */
const NOT_SPEEDS = ['σ', 'events'];
/** One timing can be a third off on a shared machine, so the two take turns: the fewest, and more while they are quick. */
const ROUNDS = { fewest: 3, most: 11, quickMs: 60_000 };

function show({ work, value, unit, method, atMost, atLeast }) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const limits = [atLeast !== undefined && `at least ${atLeast}`, atMost !== undefined && `at most ${atMost}`];
  const target = limits.filter(Boolean).join(', ');
  console.log(
    `${met ? 'met   ' : 'MISSED'} ${work}: ${Number(value.toPrecision(3))} ${unit} (${target})\n       ${method}`,
  );
  if (!met) process.exitCode = 1;
}

/** What a file measures, in a process that has done nothing else. */
function rowsOf(path) {
  const script = `import(${JSON.stringify(pathToFileURL(path))}).then((file) => file.measure()).then((rows) => console.log(JSON.stringify(rows)))`;
  const text = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });
  return JSON.parse(text.trim().split('\n').at(-1));
}

async function showBesideRelease(file, release) {
  const { comparesItself } = await import(`./${file}`);
  const theirs = join(release, 'test/perf', file);
  if (comparesItself || !existsSync(theirs)) return showAlone(file);
  const rounds = [];
  const startMs = performance.now();
  const isQuick = () => rounds.length < ROUNDS.most && performance.now() - startMs < ROUNDS.quickMs;
  while (rounds.length < ROUNDS.fewest || rounds.length % 2 === 0 || isQuick())
    rounds.push([join(import.meta.dirname, file), theirs].map(rowsOf));
  for (const first of rounds[0][0]) {
    const isSame = ({ work, unit }) => work === first.work && unit === first.unit;
    const rowsOn = (side) => rounds.flatMap((round) => round[side].filter(isSame)).sort((a, b) => a.value - b.value);
    const [own, before] = [rowsOn(0), rowsOn(1)];
    if (NOT_SPEEDS.includes(first.unit)) {
      show(own.at(-1));
      continue;
    }
    const row = own[own.length >> 1];
    show(row);
    if (before.length > 0) show(besideRelease(row, before[before.length >> 1].value, rounds.length));
  }
}

function showAlone(file) {
  const { status } = spawnSync(process.execPath, [import.meta.filename, '--file', file], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}

const args = process.argv.slice(2);
if (args[0] === '--file') {
  const { measure } = await import(`./${args[1]}`);
  (await measure()).forEach(show);
} else {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, ${memory}, ${platform()}, Node.js ${process.version}\n`,
  );
  const isPerf = (file) => file.endsWith('.perf.js');
  const files = readdirSync(import.meta.dirname)
    .filter((name) => /\.(perf|study)\.js$/.test(name))
    .filter((file) => (args.length > 0 ? args.some((part) => file.includes(part)) : isPerf(file)));
  const release = files.some(isPerf) ? lastReleaseFolder() : undefined;
  if (release) process.env.XNAV_LAST_RELEASE = release;
  else if (files.some(isPerf)) console.log(`skipped  all comparisons with the last release: ${NO_HISTORY}\n`);
  for (const file of files) {
    if (!release || !isPerf(file)) showAlone(file);
    else {
      await showBesideRelease(file, release).catch(({ status }) => {
        console.log(`FAILED ${file}, here or in the last release, with exit code ${status}`);
        process.exitCode = 1;
      });
    }
  }
}
