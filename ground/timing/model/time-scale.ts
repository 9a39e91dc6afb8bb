import { L_B } from '../../../core/constants.js';
import { quote } from '../../../core/input/input-error.js';
import { dd } from '../../../core/math/double-double.js';
import { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';

export type BarycentricScale = 'TDB' | 'TCB';

// IAU 2006 Resolution B3: TDB = TCB − L_B·(TCB − T₀) + TDB₀.
const T0 = Instant.fromTtMjd(dd(43_144, 0.0003725));
const TDB0_S = -6.55e-5;

/** The model is evaluated in its own time scale, so none of its parameters needs converting. */
export function readingIn(scale: BarycentricScale, tdb: Instant): Instant {
  return scale === 'TDB' ? tdb : tdb.plus((L_B * tdb.secondsSince(T0) - TDB0_S) / (1 - L_B));
}

export function readTimeScale(par: ParFile): BarycentricScale {
  const units = par.word('UNITS');
  if (units === 'TDB') return 'TDB';
  if (units === 'TCB' || units === 'SI') return 'TCB';
  if (par.has('UNITS')) throw par.error('UNITS', `${quote(units ?? '')} is not a time scale`, 'write TDB or TCB');
  const { program, mode } = par.fitter;
  if (mode === 'native') return 'TCB';
  if (mode === 'tempo1' || program === 'TEMPO') return 'TDB';
  par.warnings.push(`${par.path}: there is no UNITS line, so TDB is assumed; add "UNITS TCB" if TEMPO2 fitted it so`);
  return 'TDB';
}
