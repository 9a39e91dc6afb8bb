import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startMosquitto } from './links.js';
import { scratchFolder, xnav } from './xnav.js';

/** The state lines of `estimate.oem` from `xnav run` over each link. */
export async function estimatesOverEveryLink(mosquittoProgram, duration, scenario = 'thesis-geo') {
  const mosquitto = await startMosquitto(mosquittoProgram, ['set_tcp_nodelay true']);
  const links = {
    memory: ['--link', 'memory'],
    aedes: [],
    Mosquitto: ['--broker', mosquitto.url],
    serial: ['--link', 'serial'],
  };
  const states = {};
  try {
    for (const [name, flags] of Object.entries(links)) {
      const out = scratchFolder();
      const { code, stderr } = await xnav(['run', scenario, '--set', `duration=${duration}`, '--out', out, ...flags]);
      if (code !== 0) throw new Error(`the run over ${name} failed: ${stderr}`);
      states[name] = readFileSync(join(out, 'estimate.oem'), 'utf8').match(/^\d{4}-.*/gm);
    }
  } finally {
    await mosquitto.close();
  }
  return states;
}
