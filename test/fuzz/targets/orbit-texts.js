import { parseOrbit } from '#core/orbit-files/orbit-file.js';
import { OEM_XML, OMM, TLE, horizonsText } from '../../support/orbit-texts.js';

const TEXTS = [
  TLE,
  ...Object.values(OMM),
  OEM_XML,
  horizonsText(),
  horizonsText({ isCsv: true, hasVelocities: false }),
];

export const seeds = TEXTS.map((text) => Buffer.from(text));

export function parse(bytes) {
  const orbit = parseOrbit(bytes, 'fuzz');
  for (const tS of [orbit.startS, 0, 30, orbit.endS]) {
    if (orbit.knownStateAt(tS)?.some((value) => !Number.isFinite(value)))
      throw new Error(`the state at ${tS} s is not finite`);
  }
}
