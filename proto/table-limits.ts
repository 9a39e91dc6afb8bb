// What both ends of the uplink must agree on, beyond the messages themselves.

export const TABLE_FORMAT = { geocentric: 1, barycentric: 2 } as const;
export const MAX_PULSARS = 32;
export const MAX_ORIGIN_LENGTH = 256;
export const MAX_TABLE_BYTES = 512 * 1024;
/** Three centuries either side of J2000. */
export const MAX_TIME_S = 1e10;

/** Starts the reason of a table command that failed only because the flight software does not hold what it names. */
export const NOT_ON_BOARD = 'not on board';
/** Starts the reason of an activation that was meant to replace a table which is no longer the active one. */
export const SUPERSEDED = 'superseded';
