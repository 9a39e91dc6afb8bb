/** Profiles and tables give their count rates for NICER's collecting area. */
export const REFERENCE_AREA_CM2 = 1800;
