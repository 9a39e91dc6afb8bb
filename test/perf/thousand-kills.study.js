// Needs prlimit, from util-linux. XNAV_KILLS sets another number of kills.
import { flyThroughManyKills } from '../support/kills/many-kills.js';

const KILLS = Number(process.env.XNAV_KILLS ?? 1000);

const onRound = (done, breaches) => done % 100 === 0 && console.error(`${done} kills, ${breaches.length} breaches`);

export async function measure() {
  const { flight, ground, fullDisk, commands, recovered, givenUp, uploads, minutes, breaches } =
    await flyThroughManyKills({
      kills: KILLS,
      seed: 1,
      onRound,
    });
  const method =
    `${flight} SIGKILLs of the flight process and ${ground} of the ground station, ${fullDisk} with a full disk; ` +
    `${commands} commands, of which ${recovered} came while the station could not save, and ${givenUp} more that timed out and never ran; ${uploads} table versions; ${minutes} minutes`;
  return [
    {
      work: 'Confirmed commands, uploads or estimates lost, run twice or out of order',
      value: breaches.length,
      unit: 'cases',
      atMost: 0,
      method: [method, ...breaches.slice(0, 20)].join('; '),
    },
  ];
}
