// TEMPO, TEMPO2 and PINT read some lines differently, and a file means what the program that fitted it meant.
import type { ParFile } from './par-file.js';

export interface Fitter {
  readonly program: 'TEMPO' | 'TEMPO2' | 'PINT';
  /** TEMPO2's own settings, or its imitation of TEMPO's. Undefined if the file does not say. */
  readonly mode?: 'native' | 'tempo1';
}

const PINT_MARKS = /^[ \t"]*(#[ \t]*PINT_version|(STIGMA|NHARMS|CLOCK)[\s",;=])/im;

function readMode(par: ParFile): Fitter['mode'] {
  const word = par.word('EPHVER') ?? '';
  if (par.has('TEMPO1') || word === 'TEMPO1' || word === 'TEMPO') return 'tempo1';
  if (word === 'TEMPO2') return 'native';
  if (!par.has('EPHVER')) return undefined;
  return par.number('EPHVER') >= 5 ? 'native' : 'tempo1';
}

/** By the lines that each program always writes. A file with none of them is read as TEMPO2 would read it. */
export function readFitter(par: ParFile, text: string): Fitter {
  const mode = readMode(par);
  if (PINT_MARKS.test(text)) return { program: 'PINT', mode };
  const isTempo = !mode && (par.has('SOLARN0') || par.word('T2CMETHOD') === 'TEMPO');
  return { program: isTempo ? 'TEMPO' : 'TEMPO2', mode };
}
