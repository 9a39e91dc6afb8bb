import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { parseOrbit } from '#core/orbit-files/orbit-file.js';
import { NICER, fitsFile, fitsTable } from '../../support/fits.js';
import { LOW, twoBodyState } from '../../support/orbits.js';

const TIMES_S = [0, 30, 30, 60, 90, 120];
const STATES = TIMES_S.map((tS) => [...twoBodyState(LOW, tS)]);
const orbitFile = (columns) => fitsFile(fitsTable(NICER, [{ name: 'TIME', form: 'D', values: TIMES_S }, ...columns]));

const VECTORS = orbitFile([
  { name: 'POSITION', form: '3E', unit: 'km', values: STATES.map((state) => state.slice(0, 3)) },
  { name: 'VELOCITY', form: '3E', unit: 'km/s', values: STATES.map((state) => state.slice(3)) },
]);

export const seeds = [
  VECTORS,
  gzipSync(VECTORS),
  orbitFile(['X', 'Y', 'Z'].map((name, i) => ({ name, form: 'D', values: STATES.map((state) => 1000 * state[i]) }))),
];

export async function parse(bytes) {
  // Node.js frees a failed gunzip only when its event loop turns.
  await setImmediate();
  const orbit = parseOrbit(bytes, 'fuzz.orb');
  for (const tS of [orbit.startS, orbit.endS, (orbit.startS + orbit.endS) / 2]) {
    if (!orbit.stateAt(tS).every(Number.isFinite)) throw new Error(`the state at ${tS} s is not finite`);
  }
}
