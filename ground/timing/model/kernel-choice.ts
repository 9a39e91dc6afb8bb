// Which ephemeris a model is evaluated on, and what it costs when that is not the one that it was fitted with.
import { type Ephemeris, bundledEphemeris } from '../../../core/ephemeris/ephemeris.js';
import { type EphemerisChoice, Kernels, downloadCommand, ephemerisNumber } from '../../../core/ephemeris/kernels.js';
import { type Vec3, dot, scale } from '../../../core/math/vec3.js';
import type { ParFile } from '../par/par-file.js';
import { hasBarycentricZero } from './phase-zero.js';

export interface Mismatch {
  /** The file's EPHEM. */
  readonly fittedWith: string;
  /** The likely error in position along the line of sight. */
  readonly likelyKm: number;
}

export interface KernelUse {
  readonly ephemeris: Ephemeris;
  /** Added to the kernel's positions, to refer them to the barycentre that the model knows. */
  readonly shiftKm?: Vec3;
  readonly mismatch?: Mismatch;
}

/** From this one on, JPL counts the Kuiper belt's mass, which moves the barycentre. */
const FIRST_WITH_KUIPER_BELT = 440;
/** The Sun's position in DE440 less that in DE405. It stays within 9 km of this from 2000 to 2030. */
const KUIPER_SHIFT_KM: Vec3 = [-107, -47, -2];

/**
 * What a mismatch costs when both have one barycentre, by the older of the two. DE405's Earth differs from DE440's by
 * 1 km around the year, and drifts by 0.5 km a year. The other two figures are stand-ins.
 */
function orbitErrorKm(older: number): number {
  return older < 400 ? 10 : older < 421 ? 2.6 : 0.5;
}

function cureFor(wanted: number | undefined, choice: EphemerisChoice): string {
  if (wanted === undefined) return 'give that kernel with --ephemeris';
  const name = `DE${wanted}`;
  const kernels = choice instanceof Kernels ? choice : Kernels.in();
  const isAtHand = kernels.nearest(wanted).name === name;
  const download = `${kernels
    .problemsWith(wanted)
    .map((problem) => `${problem}; `)
    .join('')}run ${downloadCommand(name)}`;
  if (choice instanceof Kernels) return download;
  return isAtHand ? `name ${name} as the ephemeris, or none` : `${download}, and name no ephemeris`;
}

/** A file with no EPHEM stays on DE405, unless a kernel is named. A mismatch is added to the file's warnings. */
export function chooseKernel(par: ParFile, direction: Vec3, given?: EphemerisChoice): KernelUse {
  const fittedWith = par
    .word('EPHEM')
    ?.replace(/^.*[/\\]/, '')
    .slice(0, 40);
  if (fittedWith === undefined) return { ephemeris: !given || given instanceof Kernels ? bundledEphemeris() : given };
  const choice = given ?? Kernels.in();
  const wanted = ephemerisNumber(fittedWith);
  const ephemeris = choice instanceof Kernels ? choice.nearest(wanted ?? 405) : choice;
  const used = ephemerisNumber(ephemeris.name);
  if (wanted === undefined ? fittedWith.includes(ephemeris.name.toUpperCase()) : wanted === used) return { ephemeris };

  const [fitted, inUse] = [wanted ?? 405, used ?? 405];
  const [fittedHasBelt, inUseHasBelt] = [fitted, inUse].map((number) => number >= FIRST_WITH_KUIPER_BELT);
  // DE440 has better orbits than DE405 for a DE436 model, but must not bring its own barycentre along.
  const isShifted = choice instanceof Kernels && inUseHasBelt && !fittedHasBelt;
  // A phase zero on the Earth moves with the barycentre, so that the two cancel.
  const isDisplaced = !isShifted && fittedHasBelt !== inUseHasBelt && hasBarycentricZero(par);
  const displacementKm = isDisplaced ? dot(direction, KUIPER_SHIFT_KM) : 0;
  const likelyKm = Number(Math.hypot(orbitErrorKm(Math.min(fitted, inUse)), displacementKm).toPrecision(2));
  const problem = `EPHEM is ${fittedWith}, but ${ephemeris.name} is in use, which is likely to cost about ${likelyKm} km`;
  par.warnings.push(`${par.path}: ${problem}; ${cureFor(wanted, choice)}`);
  return { ephemeris, shiftKm: isShifted ? scale(KUIPER_SHIFT_KM, -1) : undefined, mismatch: { fittedWith, likelyKm } };
}
