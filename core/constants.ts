export const SPEED_OF_LIGHT_KM_S = 299_792.458;
export const AU_KM = 149_597_870.7;
/** EGM96. */
export const EARTH_GM_KM3_S2 = 398_600.4415;
/** WGS-84 equatorial radius. */
export const EARTH_RADIUS_KM = 6378.137;
export const DAY_S = 86_400;
export const RAD_PER_DEG = Math.PI / 180;
export const RAD_PER_ARCSEC = RAD_PER_DEG / 3600;
export const TWO_PI = 2 * Math.PI;
/** Profiles and tables give their count rates for NICER's collecting area. */
export const REFERENCE_AREA_CM2 = 1800;
/** GM/c³ of the Sun, as TEMPO2 and PINT have it. */
export const SOLAR_MASS_S = 4.925490947e-6;
/** How much slower TDB runs than barycentric coordinate time (IAU 2006, resolution B3). */
export const L_B = 1.550519768e-8;
