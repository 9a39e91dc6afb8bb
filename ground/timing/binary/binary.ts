import { quote } from '../../../core/input/input-error.js';
import type { Astrometry } from '../model/astrometry.js';
import type { ParFile } from '../par/par-file.js';
import { readBt, readDd } from './eccentric.js';
import { readEll1 } from './ell1.js';
import { FIXED_VIEW, readKopeikin } from './kopeikin.js';
import type { BinaryDelay } from './orbit.js';
import { readOrthometric, readRangeAndShape } from './shapiro.js';

type Reader = (par: ParFile, astrometry: Astrometry) => BinaryDelay;

/** TEMPO2's general model, which takes its form from the parameters present. */
const readT2: Reader = (par, astrometry) => {
  const view = par.has('KOM') ? readKopeikin(par, astrometry, 'T2') : FIXED_VIEW;
  const isCircular = par.has('TASC') && !(par.has('T0') && par.has('ECC'));
  if (isCircular) return readEll1(par, view);
  return readDd(par, view, par.has('H3') && par.has('STIG') ? readOrthometric(par) : readRangeAndShape(par));
};

const MODELS = new Map<string, Reader>([
  ['BT', readBt],
  ['BTX', readBt],
  ['DD', (par) => readDd(par, FIXED_VIEW, readRangeAndShape(par))],
  ['DDS', (par) => readDd(par, FIXED_VIEW, readRangeAndShape(par))],
  ['DDH', (par) => readDd(par, FIXED_VIEW, readOrthometric(par))],
  ['DDK', (par, astrometry) => readDd(par, readKopeikin(par, astrometry, 'DDK'), readRangeAndShape(par))],
  ['ELL1', (par) => readEll1(par, FIXED_VIEW)],
  ['ELL1H', (par) => readEll1(par, FIXED_VIEW)],
  ['T2', readT2],
]);

/** Each model reads some of these. The fitting programs keep the others in the file, and compute nothing from them. */
const OF_SOME_MODELS = `T0 TASC ECC OM EPS1 EPS2 EDOT OMDOT EPS1DOT EPS2DOT GAMMA DR DTH A0 B0
  M2 SINI SHAPMAX H3 H4 STIG NHARM KIN KOM K96`.split(/\s+/);

/** Undefined for an isolated pulsar. */
export function readBinary(par: ParFile, astrometry: Astrometry): BinaryDelay | undefined {
  const name = par.word('BINARY') ?? 'NONE';
  if (name === 'NONE') return undefined;
  const read = MODELS.get(name);
  if (!read) {
    const cure = `convert it to one of ${[...MODELS.keys()].join(', ')}, or give a geocentric polyco`;
    throw par.error('BINARY', `the ${quote(name)} model is not supported`, cure);
  }
  // In T2, MTOT brings in general relativity's values. Elsewhere it is a remark.
  if (name !== 'T2') par.pass('MTOT');
  const delay = read(par, astrometry);
  par.ignoreUnread(OF_SOME_MODELS, `as it is by ${par.fitter.program} under BINARY ${name}`);
  return delay;
}
