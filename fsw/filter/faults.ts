import { DAY_S } from '../../core/constants.js';
import { BIAS_DRIFT, type Belief, CLOCK, CLOCK_DRIFT } from './belief.js';
import { UNKNOWN_PHASE_CYCLES } from './priors.js';

type SpacecraftFault = 'manoeuvre' | 'wrongState' | 'clockJump' | 'clockDrift' | 'clockLost';

/** What may have gone wrong. `bias` is the state that holds the offset of the pulsar concerned. */
export type Fault =
  | { readonly kind: 'none' | SpacecraftFault; readonly bias?: undefined }
  | { readonly kind: 'phaseJump' | 'phaseDrift'; readonly bias: number };

export const SPACECRAFT_FAULTS: readonly Fault[] = [
  { kind: 'manoeuvre' },
  { kind: 'wrongState' },
  { kind: 'clockJump' },
  { kind: 'clockDrift' },
  { kind: 'clockLost' },
];

/** Those that a flight may well have been launched with, and the chance of each. */
export const INBORN_FAULTS: Partial<Record<Fault['kind'], number>> = { clockJump: 1e-3, clockDrift: 1e-3 };

/** A wrong table makes a pulsar's phase jump; a glitch or a stale model makes it drift. */
export function pulsarFaults(bias: number): Fault[] {
  return [
    { kind: 'phaseJump', bias },
    { kind: 'phaseDrift', bias },
  ];
}

/** Faults that call for the same response have the same cause. A number is one pulsar's offset state. */
export type Cause = 'none' | 'orbit' | 'clock' | 'clockLost' | number;

const CAUSES: Record<'none' | SpacecraftFault, Cause> = {
  none: 'none',
  manoeuvre: 'orbit',
  wrongState: 'orbit',
  clockJump: 'clock',
  clockDrift: 'clock',
  clockLost: 'clockLost',
};

export function causeOf(fault: Fault): Cause {
  return fault.bias === undefined ? CAUSES[fault.kind] : fault.bias;
}

/** The 1-sigma size of each fault. */
const MANOEUVRE_KM_S = 0.001;
const WRONG_STATE_KM = 80;
const WRONG_STATE_KM_S = 0.02;
const CLOCK_JUMP_S = 100e-6;
const CLOCK_DRIFT_SIGMA = 3e-9;
const PHASE_JUMP_CYCLES = 0.1;
const PHASE_DRIFT_HZ = 1e-6;
/** Random walks: a jumped phase by 0.02 cycles in an hour, and a drift by its own size in eight. */
const PHASE_WANDER = 0.02 ** 2 / 3600;
const DRIFT_WANDER = PHASE_DRIFT_HZ ** 2 / (8 * 3600);
/** A clock that drifts unannounced is taken to be quartz, whose rate changes by about 1e-10 in a day. */
export const STRAY_DRIFT_DENSITY = 1e-10 ** 2 / DAY_S;

/**
 * Widens a belief for a fault that, with probability `share`, has only just begun.
 * @param offsets every pulsar's offset state
 */
export function inflict(fault: Fault, belief: Belief, share: number, offsets: readonly number[]): void {
  switch (fault.kind) {
    case 'manoeuvre':
      return belief.widenOrbit(0, share * MANOEUVRE_KM_S ** 2);
    case 'wrongState':
      return belief.widenOrbit(share * WRONG_STATE_KM ** 2, share * WRONG_STATE_KM_S ** 2);
    case 'clockJump':
      return belief.widen(CLOCK, share * CLOCK_JUMP_S ** 2);
    case 'clockDrift':
      return belief.widen(CLOCK_DRIFT, share * CLOCK_DRIFT_SIGMA ** 2);
    case 'clockLost':
      // A jump of more than a pulse period leaves each pulsar at a phase of its own.
      for (const offset of offsets) belief.widen(offset, share * UNKNOWN_PHASE_CYCLES ** 2);
      return;
    case 'phaseJump':
      return belief.widen(fault.bias, share * PHASE_JUMP_CYCLES ** 2);
    case 'phaseDrift':
      return belief.widen(BIAS_DRIFT, share * PHASE_DRIFT_HZ ** 2);
  }
}

/** Lets a fault that has begun run on for `spanS`. */
export function prolong(fault: Fault, belief: Belief, spanS: number): void {
  if (fault.kind === 'clockDrift') belief.widen(CLOCK_DRIFT, STRAY_DRIFT_DENSITY * spanS);
  if (fault.kind === 'phaseJump') belief.widen(fault.bias, PHASE_WANDER * spanS);
  if (fault.kind !== 'phaseDrift') return;
  belief.integrate(fault.bias, BIAS_DRIFT, spanS);
  belief.widen(BIAS_DRIFT, DRIFT_WANDER * spanS);
}
