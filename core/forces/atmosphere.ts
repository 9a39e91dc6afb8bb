import { logLinear } from '../math/log-linear.js';

/**
 * Altitude, km, and density, kg/m³: the exponential model of Vallado, Fundamentals of Astrodynamics and Applications,
 * table 8-4 (CIRA-72, moderate solar activity). The last row continues its top scale height of 268 km.
 */
const DENSITIES = [
  [80, 1.905e-5],
  [90, 3.396e-6],
  [100, 5.297e-7],
  [110, 9.661e-8],
  [120, 2.438e-8],
  [130, 8.484e-9],
  [140, 3.845e-9],
  [150, 2.07e-9],
  [180, 5.464e-10],
  [200, 2.789e-10],
  [250, 7.248e-11],
  [300, 2.418e-11],
  [350, 9.518e-12],
  [400, 3.725e-12],
  [450, 1.585e-12],
  [500, 6.967e-13],
  [600, 1.454e-13],
  [700, 3.614e-14],
  [800, 1.17e-14],
  [900, 5.245e-15],
  [1000, 3.019e-15],
  [10_000, 3.019e-15 * Math.exp(-9000 / 268)],
] as const;

/** No orbit survives drag below this. */
export const REENTRY_ALTITUDE_KM = DENSITIES[0][0];

export const airDensityKgM3: (altitudeKm: number) => number = logLinear(DENSITIES);
