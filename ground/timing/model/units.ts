import { DAY_S, RAD_PER_DEG } from '../../../core/constants.js';

export const JULIAN_YEAR_S = 365.25 * DAY_S;
export const RAD_PER_MAS = RAD_PER_DEG / 3_600_000;
/** GM/c³ of the Sun, as TEMPO2 and PINT have it. */
export const SOLAR_MASS_S = 4.925490947e-6;
