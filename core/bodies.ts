import { EARTH_GM_KM3_S2, EARTH_RADIUS_KM } from './constants.js';

/**
 * GM is DE405's, but EGM96's for the Earth; from Mars outwards it includes the planet's moons. The radius is the IAU's
 * equatorial one, and the mean one for the Moon. `label` is for the middle of a sentence.
 */
export const BODIES = {
  sun: { gmKm3S2: 132_712_440_017.987, radiusKm: 695_700, name: 'Sun', label: 'the Sun' },
  mercury: { gmKm3S2: 22_032.08, radiusKm: 2440.5, name: 'Mercury', label: 'Mercury' },
  venus: { gmKm3S2: 324_858.599, radiusKm: 6051.8, name: 'Venus', label: 'Venus' },
  earth: { gmKm3S2: EARTH_GM_KM3_S2, radiusKm: EARTH_RADIUS_KM, name: 'Earth', label: 'the Earth' },
  moon: { gmKm3S2: 4902.800582, radiusKm: 1737.4, name: 'Moon', label: 'the Moon' },
  mars: { gmKm3S2: 42_828.314, radiusKm: 3396.2, name: 'Mars', label: 'Mars' },
  jupiter: { gmKm3S2: 126_712_767.858, radiusKm: 71_492, name: 'Jupiter', label: 'Jupiter' },
  saturn: { gmKm3S2: 37_940_626.061, radiusKm: 60_268, name: 'Saturn', label: 'Saturn' },
  uranus: { gmKm3S2: 5_794_549.007, radiusKm: 25_559, name: 'Uranus', label: 'Uranus' },
  neptune: { gmKm3S2: 6_836_534.064, radiusKm: 24_764, name: 'Neptune', label: 'Neptune' },
} as const;

export type Body = keyof typeof BODIES;
export const BODY_NAMES = Object.keys(BODIES) as Body[];

/** The bodies that a state may be measured from. Its axes are always the ICRF's, which about the Earth makes it GCRF. */
export const CENTRES = ['earth', 'moon', 'sun'] as const satisfies readonly Body[];
export type Centre = (typeof CENTRES)[number];

/** What a page or a message calls the frame of a state. */
export function frameName(centre: Centre): string {
  return centre === 'earth' ? 'GCRF' : `${BODIES[centre].name}-centred ICRF`;
}

/** From a message, which leaves the Earth unnamed. */
export function centreNamed(name: string | undefined): Centre {
  return CENTRES.find((centre) => centre === name) ?? 'earth';
}
