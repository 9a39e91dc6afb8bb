import { DAY_S, RAD_PER_ARCSEC } from '../constants.js';
import type { Instant } from '../time/instant.js';
import { turnAboutZ } from './rotation.js';

const CENTURY_S = 36_525 * DAY_S;

// Polynomials in TT centuries since J2000, in arcseconds. IERS Conventions (2010), chapter 5.
const GAMMA = [-0.052928, 10.556378, 0.4932044, -0.00031238];
const PHI = [84381.412819, -46.811016, 0.0511268, 0.00053289];
const PSI = [-0.041775, 5038.481484, 1.5584175, -0.00018522];
const OBLIQUITY = [84381.406, -46.836769, -0.0001831, 0.0020034];
const ORIGIN_LOCATOR = [94e-6, 3808.65e-6, -122.68e-6, -72574.11e-6];
/** l, l′, F, D and Ω. */
const DELAUNAY = [
  [485868.249036, 1717915923.2178],
  [1287104.79305, 129596581.0481],
  [335779.526232, 1739527262.8478],
  [1072260.70369, 1602961601.209],
  [450160.398036, -6962890.5431],
];

/**
 * The terms of IAU 2000B (McCarthy and Luzum 2003) above 1 mas. Five multiples of the Delaunay arguments; then, in mas,
 * longitude (sine, its rate for a century, cosine) and obliquity (cosine, its rate, sine).
 */
const NUTATION = [
  [0, 0, 0, 0, 1, -17206.42, -17.47, 3.34, 9205.23, 0.91, 1.54],
  [0, 0, 2, -2, 2, -1317.09, -0.17, -1.37, 573.03, -0.3, -0.46],
  [0, 0, 2, 0, 2, -227.64, -0.02, 0.28, 97.85, -0.05, 0.14],
  [0, 0, 0, 0, 2, 207.46, 0.02, -0.07, -89.75, 0.05, -0.03],
  [0, 1, 0, 0, 0, 147.59, -0.36, 1.18, 7.39, -0.02, -0.19],
  [0, 1, 2, -2, 2, -51.68, 0.12, -0.05, 22.44, -0.07, -0.02],
  [1, 0, 0, 0, 0, 71.12, 0.01, -0.09, -0.68, 0, 0.04],
  [0, 0, 2, 0, 1, -38.73, -0.04, 0.04, 20.07, 0, 0.03],
  [1, 0, 2, 0, 2, -30.15, 0, 0.08, 12.9, -0.01, 0.04],
  [0, -1, 2, -2, 2, 21.58, -0.05, 0.01, -9.59, 0.03, 0.01],
  [0, 0, 2, -2, 1, 12.82, 0.01, 0.02, -6.9, 0, 0],
  [-1, 0, 2, 0, 2, 12.35, 0, 0, -5.33, 0, 0],
  [-1, 0, 0, 2, 0, 15.7, 0, -0.02, -0.12, 0, 0.01],
  [1, 0, 0, 0, 1, 6.31, 0.01, 0, -3.32, 0, 0],
  [-1, 0, 0, 0, 1, -5.8, -0.01, -0.02, 3.14, 0, -0.01],
  [-1, 0, 2, 2, 2, -5.96, 0, 0.01, 2.55, 0, 0.01],
  [1, 0, 2, 0, 1, -5.16, 0, 0.01, 2.64, 0, 0.01],
  [-2, 0, 2, 0, 1, 4.59, 0.01, 0, -2.42, 0, 0],
  [0, 0, 0, 2, 0, 6.34, 0, -0.02, -0.12, 0, 0],
  [0, 0, 2, 2, 2, -3.86, 0, 0.02, 1.65, 0, 0.01],
  [0, -2, 2, -2, 2, 3.25, 0, 0, -1.39, 0, 0],
  [-2, 0, 0, 2, 0, -4.77, 0, 0, 0.05, 0, 0],
  [2, 0, 2, 0, 2, -3.1, 0, 0.01, 1.32, 0, 0.01],
  [1, 0, 2, -2, 2, 2.86, 0, 0, -1.23, 0, 0],
  [-1, 0, 2, 0, 1, 2.04, 0, 0, -1.08, 0, 0],
  [2, 0, 0, 0, 0, 2.92, 0, -0.01, -0.06, 0, 0],
  [0, 0, 2, 0, 0, 2.59, 0, -0.01, -0.06, 0, 0],
  [0, 1, 0, 0, 1, -1.41, 0, 0.01, 0.86, 0, 0],
  [-1, 0, 0, 2, 1, 1.52, 0, 0, -0.8, 0, 0],
  [0, 2, 2, -2, 2, -1.58, 0.01, 0, 0.69, 0, 0],
  [0, 0, -2, 2, 0, 2.18, 0, 0, -0.02, 0, 0],
  [1, 0, 0, -2, 1, -1.29, 0, 0, 0.7, 0, 0],
  [0, -1, 0, 0, 1, -1.27, 0, 0.01, 0.64, 0, 0],
  [-1, 0, 2, 2, 1, -1.02, 0, 0, 0.52, 0, 0],
  [0, 2, 0, 0, 0, 1.67, -0.01, 0, 0.02, 0, 0],
  [-2, 0, 2, 0, 0, -1.1, 0, 0, 0.01, 0, 0],
];

function angleRadAt(arcsecPolynomial: readonly number[], centuries: number): number {
  return arcsecPolynomial.reduceRight((sum, coefficient) => sum * centuries + coefficient) * RAD_PER_ARCSEC;
}

function nutationRad(delaunayRad: readonly number[], centuries: number): { longitude: number; obliquity: number } {
  // The model's constants in place of the planetary terms.
  let longitudeMas = -0.135;
  let obliquityMas = 0.388;
  for (const term of NUTATION) {
    const angle = delaunayRad.reduce((sum, argument, i) => sum + term[i] * argument, 0);
    const sin = Math.sin(angle);
    const cos = Math.cos(angle);
    longitudeMas += (term[5] + term[6] * centuries) * sin + term[7] * cos;
    obliquityMas += (term[8] + term[9] * centuries) * cos + term[10] * sin;
  }
  return { longitude: (longitudeMas * RAD_PER_ARCSEC) / 1000, obliquity: (obliquityMas * RAD_PER_ARCSEC) / 1000 };
}

/** The rotation from GCRF to the celestial intermediate frame: frame bias, IAU 2006 precession and nutation. */
export function gcrfToIntermediate(time: Instant): Float64Array {
  const centuries = time.roughTtS / CENTURY_S;
  const delaunayRad = DELAUNAY.map((polynomial) => angleRadAt(polynomial, centuries));
  const nutation = nutationRad(delaunayRad, centuries);
  const gamma = angleRadAt(GAMMA, centuries);
  const phi = angleRadAt(PHI, centuries);
  const psi = angleRadAt(PSI, centuries) + nutation.longitude;
  const epsilon = angleRadAt(OBLIQUITY, centuries) + nutation.obliquity;

  // The pole (x, y, z) from the Fukushima-Williams angles, and s, which places the origin on its equator.
  const along = Math.sin(epsilon) * Math.sin(psi);
  const across = Math.sin(epsilon) * Math.cos(psi) * Math.cos(phi) - Math.cos(epsilon) * Math.sin(phi);
  const x = along * Math.cos(gamma) - across * Math.sin(gamma);
  const y = along * Math.sin(gamma) + across * Math.cos(gamma);
  const z = Math.sqrt(1 - x * x - y * y);
  const s =
    angleRadAt(ORIGIN_LOCATOR, centuries) - 2640.73e-6 * RAD_PER_ARCSEC * Math.sin(delaunayRad[4]) - (x * y) / 2;

  const a = 1 / (1 + z);
  return turnAboutZ([1 - a * x * x, -a * x * y, -x, -a * x * y, 1 - a * y * y, -y, x, y, z], -s);
}

/** The fixed rotation of 23 mas from GCRF to the mean equator and equinox of J2000. */
export const GCRF_TO_EME2000: readonly number[] = [
  [1, -7.078369e-8, 8.056214e-8],
  [7.078369e-8, 1, 3.305943e-8],
  [-8.056214e-8, -3.305943e-8, 1],
].flat();
