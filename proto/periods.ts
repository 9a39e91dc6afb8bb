// How often the flight software speaks, in mission time. The ground and the bench count on these.

export const ESTIMATE_PERIOD_S = 60;
/** In lockstep, it waits for the ground this often. */
export const SYNC_PERIOD_S = 3600;
