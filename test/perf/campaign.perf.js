import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stolenS, usableCores } from '../support/cores.js';
import { besideRelease, buildLastRelease } from '../support/last-release.js';
import { XNAV, scratchFolder } from '../support/xnav.js';

/** The release flies only on two threads, which saves minutes. */
export const comparesItself = true;

function fly(threads, cores, xnav = XNAV) {
  const out = scratchFolder();
  const command = [process.execPath, xnav, 'campaign', 'thesis-coupled', '--threads', `${threads}`, '--out', out];
  const [program, ...args] = cores ? ['taskset', '-c', cores.slice(0, threads).join(), ...command] : command;
  const [startMs, stolenBeforeS] = [performance.now(), stolenS()];
  execFileSync(program, args, { stdio: 'pipe' });
  const seconds = (performance.now() - startMs) / 1000;
  return { seconds, stolenS: stolenS() - stolenBeforeS, csv: readFileSync(join(out, 'cases.csv'), 'utf8') };
}

export function measure() {
  const cores = usableCores();
  const release = buildLastRelease();
  const [two, before, one] = [fly(2, cores), release && fly(2, cores, release), fly(1, cores)];
  if (two.csv !== one.csv) throw new Error('one thread and two gave different results');
  const held = cores
    ? 'held to as many cores by taskset'
    : "not held to cores, so Node's compiler and collector may use others";
  return [
    {
      work: 'thesis-coupled, 189 orbits, two cores',
      value: two.seconds,
      unit: 's',
      atMost: 150,
      method: `wall time of xnav campaign thesis-coupled --threads 2, whole process, ${held}`,
    },
    ...(before ? [besideRelease({ value: two.seconds, unit: 's', atMost: 150 }, before.seconds)] : []),
    {
      work: 'thesis-coupled, two cores over one',
      value: one.seconds / two.seconds,
      unit: 'times',
      atLeast: 1.8,
      method: `the same with --threads 1 took ${one.seconds.toFixed(1)} s, and wrote the same cases.csv; the host took ${two.stolenS.toFixed(1)} and ${one.stolenS.toFixed(1)} core-seconds from the two runs`,
    },
  ];
}
