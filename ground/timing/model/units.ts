import { DAY_S, RAD_PER_DEG } from '../../../core/constants.js';

export const JULIAN_YEAR_S = 365.25 * DAY_S;
export const RAD_PER_MAS = RAD_PER_DEG / 3_600_000;
