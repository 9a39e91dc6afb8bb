/** Pulse phase, with whole turns kept apart: one double would step by 0.2 µs after a few decades. */
export interface Phase {
  readonly turns: number;
  /** In [0, 1). */
  readonly fraction: number;
}

/** The part of a number of cycles that lies in [0, 1). */
export function fractionOf(cycles: number): number {
  const fraction = cycles - Math.floor(cycles);
  return fraction === 1 ? 0 : fraction;
}

/** From a whole number of turns and any further number of cycles. */
export function phaseOf(turns: number, cycles: number): Phase {
  const fraction = fractionOf(cycles);
  return { turns: turns + Math.round(cycles - fraction), fraction };
}

/** a − b, in cycles. */
export function phaseDifference(a: Phase, b: Phase): number {
  return a.turns - b.turns + (a.fraction - b.fraction);
}

/** The same phase, brought into [−0.5, 0.5). */
export function wrapCycles(cycles: number): number {
  return cycles - Math.round(cycles);
}
