import { median } from '#core/math/statistics.js';
import { xnav } from '../support/xnav.js';

const RUNS = 3;
/** The children report their own memory in the summary. This makes the launching process report its own. */
const REPORT_MEMORY = `process.on('exit', () => process.send || console.error('maxRSS', process.resourceUsage().maxRSS))`;

async function timeOneRun() {
  const env = { ...process.env, NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}` };
  const startMs = performance.now();
  const { code, json, stderr } = await xnav(['run', 'thesis-geo', '--json'], { env });
  if (code !== 0) throw new Error(stderr);
  const launcher = Math.round((1024 * /maxRSS (\d+)/.exec(stderr)[1]) / 1e6);
  return { wallS: (performance.now() - startMs) / 1000, peakMb: { launcher, ...json.processes.peakMb } };
}

export async function measure() {
  const runs = [];
  while (runs.length < RUNS) runs.push(await timeOneRun());
  const peaks = Object.keys(runs[0].peakMb).map((name) => [name, Math.max(...runs.map(({ peakMb }) => peakMb[name]))]);
  return [
    {
      work: 'npm start: 3 days, as separate processes over MQTT',
      value: median(runs.map(({ wallS }) => wallS)),
      unit: 's',
      atMost: 10,
      method: `wall time of xnav run thesis-geo, report included; median of ${RUNS}`,
    },
    {
      work: 'Its largest process',
      value: Math.max(...peaks.map(([, peakMb]) => peakMb)),
      unit: 'MB',
      atMost: 300,
      method: `peak resident memory: ${peaks.map((peak) => peak.join(' ')).join(', ')}`,
    },
  ];
}
