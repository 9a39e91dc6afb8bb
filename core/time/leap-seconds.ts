/** The first UTC day (MJD) of each value of TAI − UTC, from 10 s in 1972 to 37 s in 2017 (IERS Bulletin C). */
const STEP_DAYS = [
  41317, 41499, 41683, 42048, 42413, 42778, 43144, 43509, 43874, 44239, 44786, 45151, 45516, 46247, 47161, 47892, 48257,
  48804, 49169, 49534, 50083, 50630, 51179, 53736, 54832, 56109, 57204, 57754,
];

/** The IERS vouches for the table until this day, 28 June 2027 (Bulletin C 72). Move it with each bulletin. */
export const LEAP_SECONDS_EXPIRE_MJD = 61_584;

export const TT_MINUS_TAI_S = 32.184;

/** TAI − UTC throughout a UTC day. Days before 1972 take the 1972 value. */
export function taiMinusUtcS(mjdDay: number): number {
  let steps = STEP_DAYS.length - 1;
  while (steps > 0 && !(STEP_DAYS[steps] <= mjdDay)) steps--;
  return 10 + steps;
}
