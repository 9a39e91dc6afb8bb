import { openLink } from '#proto/links/open-link.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import { bitErrors, sendThroughNoise } from '../support/noisy-line.js';
import { scratchFolder } from '../support/xnav.js';

const FRAMES = 1_000_000;

export async function measure() {
  const pair = await openPtyPair(scratchFolder());
  const noise = bitErrors(1e-5, 1);
  const board = openLink(`serial:${pair.ports[0]}`, 'board', { tamper: noise.tamper });
  const flight = openLink(`serial:${pair.ports[1]}`, 'flightToBoard');
  try {
    const { delivered, wrong } = await sendThroughNoise(board, flight, noise, FRAMES);
    const { lost, damaged } = flight.report();
    const method = `${FRAMES} frames over pseudo-terminals, of which ${noise.spoiled} were hit; each compared with what was sent`;
    return [
      {
        work: 'Damaged batches accepted at a bit error rate of 1e-5',
        value: wrong,
        unit: 'batches',
        atMost: 0,
        method,
      },
      {
        work: 'Frames neither received nor reported lost',
        value: Math.abs(FRAMES - delivered - lost),
        unit: 'frames',
        atMost: 0,
        method: `${delivered} received, ${lost} reported lost, ${damaged} damaged pieces`,
      },
    ];
  } finally {
    await Promise.all([board.close(), flight.close()]);
    await pair.close();
  }
}
