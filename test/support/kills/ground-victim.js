import { startGround } from '#ground/shell/ground-process.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { reviveScenario } from '#hil/scenario/scenario.js';
import { openLink } from '#proto/links/open-link.js';
import { mainOf, report } from './victim-pipes.js';

async function operate({ scenario, address, folder }, requests) {
  const link = openLink(address, 'ground');
  const ground = await startGround({ ...groundSetupOf(reviveScenario(scenario)), link, folder });
  const { station } = ground;
  // Once the station has dealt with the answer, as an operator would see it.
  station.subscribe(({ type, id }) => {
    if (type !== 'commandStatus') return;
    setImmediate(() => {
      const { state, action } = station.command(id) ?? {};
      if (state === 'completed') report(action.version ? { activated: action.version } : { completed: id });
    });
  });
  void link.opened().then(() => report({ isReady: true }));
  for await (const line of requests) report({ taken: station.submit(JSON.parse(line), 'study').id });
  await ground.close();
}

export const main = mainOf(operate);
