import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const REPORT_USAGE = "process.on('exit', () => console.error(`peak ${process.resourceUsage().maxRSS}`));";

async function fly(duration) {
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(scratchFile('usage.cjs', REPORT_USAGE))}` };
  const startMs = performance.now();
  const args = ['run', 'thesis-geo', '--link', 'memory', '--set', `duration=${duration}`, '--out', scratchFolder()];
  const { code, stderr } = await xnav(args, { env });
  if (code !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - startMs) / 1000, peakMb: Number(/peak (\d+)/.exec(stderr)[1]) / 1024 };
}

export async function measure() {
  const [short, long] = [await fly('3d'), await fly('30d')];
  const row = (what, key, unit, atMost) => ({
    work: `${what} of 30 simulated days against 3`,
    value: long[key] / short[key],
    unit: 'times',
    atMost,
    method: `${long[key].toFixed(1)} ${unit} against ${short[key].toFixed(1)} ${unit}; xnav run thesis-geo --link memory, whole process, all files written`,
  });
  return [row('Peak resident memory', 'peakMb', 'MB', 1.2), row('Wall time', 'seconds', 's', 11)];
}
