import { flyThroughKills } from '../support/kill-run.js';

const KILLS = 50;
const DAYS = 14;
const MINUTES = DAYS * 1440 + 1;

export async function measure() {
  const { restarts, errorKm, minutes, commands, uploads, breaches } = await flyThroughKills({
    kills: KILLS,
    duration: `${DAYS}d`,
    seed: 1,
  });
  return [
    {
      work: 'SIGKILLs survived in one run',
      value: Object.values(restarts).reduce((sum, count) => sum + count),
      unit: 'kills',
      atLeast: KILLS,
      method: `restarts ${JSON.stringify(restarts)}; the run finished ${errorKm.toFixed(2)} km from the truth`,
    },
    {
      work: 'Acknowledged commands or uploads lost or run twice',
      value: breaches.length,
      unit: 'cases',
      atMost: 0,
      method: [
        `${commands} signed commands, each followed by a repeat of an older one, and ${uploads} table versions`,
        ...breaches,
      ].join('; '),
    },
    {
      work: "Minutes missing from the ground's archive",
      value: MINUTES - minutes.archived,
      unit: 'estimates',
      atMost: 0,
      method: `of ${MINUTES}; the run itself heard ${minutes.heard}`,
    },
  ];
}
