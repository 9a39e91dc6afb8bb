// Runs every `*.perf.js` beside this file, each in a process of its own. Arguments choose files by part of their name;
// the long `*.study.js` files run only when so chosen.
// A file exports `measure()`, which resolves to rows of { work, value, unit, method } with `atMost`, `atLeast` or both.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, platform, totalmem } from 'node:os';

function show({ work, value, unit, method, atMost, atLeast }) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const limits = [atLeast !== undefined && `at least ${atLeast}`, atMost !== undefined && `at most ${atMost}`];
  const target = limits.filter(Boolean).join(', ');
  console.log(
    `${met ? 'met   ' : 'MISSED'} ${work}: ${Number(value.toPrecision(3))} ${unit} (${target})\n       ${method}`,
  );
  if (!met) process.exitCode = 1;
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
  for (const file of readdirSync(import.meta.dirname).filter((name) => /\.(perf|study)\.js$/.test(name))) {
    const wanted = args.length > 0 ? args.some((part) => file.includes(part)) : file.endsWith('.perf.js');
    if (!wanted) continue;
    const { status } = spawnSync(process.execPath, [import.meta.filename, '--file', file], { stdio: 'inherit' });
    if (status !== 0) process.exitCode = 1;
  }
}
