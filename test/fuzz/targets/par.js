import { readFileSync } from 'node:fs';
import { decodeText } from '#core/input/text.js';
import { timeOfMjd } from '../../support/phases.js';
import { PLAIN_PAR, bundledParText, modelOf, withParameters } from '../../support/timing.js';

const ECLIPTIC = { RAJ: undefined, DECJ: undefined, ELONG: 50.4, ELAT: -67.8, PMELONG: 86, ECL: 'IERS2010', PX: 6 };
const GLITCH = { GLEP_1: 57000, GLF0_1: 1e-6, GLF0D_1: 1e-7, GLTD_1: 20, WAVE_OM: 0.001, WAVE1: '0.1 0.2' };
const IFUNC = { SIFUNC: '2 0', IFUNC1: '57000 0.001 0', IFUNC2: '58000 0.002 0' };
const RADIO = {
  TZRSITE: 'pks',
  TZRFRQ: 1400,
  DM: 20,
  DM1: 0.001,
  UNITS: 'TCB',
  EPHVER: 5,
  START: 57000,
  FINISH: 57500,
};
const ORBIT = { A1: 3.3, PB: 5.7, T0: 57000.1, ECC: 0.3, OM: 20, OMDOT: 0.01 };

export const seeds = [
  bundledParText('J0218+4232'),
  readFileSync(new URL('../../ground/timing/cases/crab-monthly.txt', import.meta.url), 'utf8'),
  withParameters(PLAIN_PAR, {
    ...ECLIPTIC,
    ...RADIO,
    BINARY: 'T2',
    ...ORBIT,
    M2: 0.2,
    SINI: 'KIN',
    KIN: 137,
    KOM: 203,
  }),
  withParameters(PLAIN_PAR, { ...GLITCH, ...IFUNC, F0: undefined, P0: 0.033, P1: 420, BINARY: 'BT', ...ORBIT }),
  withParameters(PLAIN_PAR, {
    BINARY: 'ELL1H',
    A1: 1,
    FB0: 1e-5,
    FB1: 1e-20,
    TASC: 57000,
    EPS1: 1e-5,
    H3: 1e-7,
    H4: 5e-8,
    NHARMS: 7,
  }),
].map((text) => Buffer.from(text));

export function parse(bytes) {
  const { turns, fraction } = modelOf(decodeText(bytes)).phaseAt(timeOfMjd(57809), [7000, 0, 0]);
  if (!Number.isInteger(turns) || !(fraction >= 0 && fraction < 1))
    throw new Error(`the phase is ${turns} + ${fraction}`);
}
