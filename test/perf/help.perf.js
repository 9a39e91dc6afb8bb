import { execFileSync } from 'node:child_process';
import { median } from '#core/math/statistics.js';
import { XNAV } from '../support/xnav.js';

export function measure() {
  const timesS = Array.from({ length: 11 }, () => {
    const startMs = performance.now();
    execFileSync(process.execPath, [XNAV, '--help']);
    return (performance.now() - startMs) / 1000;
  });
  return [
    { work: 'xnav --help', value: median(timesS), unit: 's', atMost: 0.15, method: 'whole process, median of 11' },
  ];
}
