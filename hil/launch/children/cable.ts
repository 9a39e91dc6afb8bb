// socat cannot tell that its parent was killed, so it runs under this process, which can.
import { aborted } from '../../../proto/interrupt.js';
import { runChild } from '../child.js';
import { openPtyPair } from '../pty-pair.js';

export interface CableSettings {
  readonly folder: string;
}

runChild<CableSettings>(async ({ folder }, parent) => {
  const pair = await openPtyPair(folder);
  parent.ready(pair.ports);
  await Promise.race([aborted(parent.signal), pair.ended]);
  await pair.close();
});
