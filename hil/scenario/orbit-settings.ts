import { z } from 'zod';
import { keplerToState } from '../../core/orbit/kepler.js';

/** The Earth's sphere of influence: beyond it an orbit is not the Earth's. */
const MAX_RADIUS_KM = 1.5e6;
const MAX_SPEED_KM_S = 100;

const angle = (meaning: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(-360).max(360).default(0).describe(meaning);
const vector = (limit: number): z.ZodArray<z.ZodNumber> => z.array(z.number().min(-limit).max(limit)).length(3);

const state = {
  positionKm: vector(MAX_RADIUS_KM).describe('GCRF position at the epoch.'),
  velocityKmS: vector(MAX_SPEED_KM_S).describe('GCRF velocity at the epoch.'),
};

export const orbitSettingsSchema = z.union([
  z.strictObject({
    smaKm: z.number().positive().max(MAX_RADIUS_KM).describe("Semi-major axis, from the Earth's centre."),
    ecc: z.number().min(0).lt(1).default(0).describe('Eccentricity.'),
    incDeg: z.number().min(0).max(180).default(0).describe('Inclination.'),
    aopDeg: angle('Argument of perigee.'),
    raanDeg: angle('Right ascension of the ascending node.'),
    taDeg: angle('True anomaly at the epoch.'),
  }),
  z.strictObject(state),
  z.strictObject({ file: z.string().min(1).describe('A CCSDS OEM or FITS orbit file that covers the whole run.') }),
]);

export type OrbitSettings = z.output<typeof orbitSettingsSchema>;

const sigmas = {
  sigmaKm: z.number().positive().max(1e5).optional().describe("The filter's starting 1σ on each position axis."),
  sigmaKmS: z.number().positive().max(10).optional().describe("The filter's starting 1σ on each velocity axis."),
};

export const estimateSettingsSchema = z.union([
  z.strictObject({
    smaErrorKm: z.number().min(-1e4).max(1e4).default(1).describe("How far the estimate's semi-major axis starts off."),
    ...sigmas,
  }),
  z.strictObject({
    positionErrorKm: z.number().min(0).max(1e4).describe('How far off it starts, in a direction drawn from the seed.'),
    velocityErrorKmS: z.number().min(0).max(1).default(0).describe('The same for its velocity.'),
    ...sigmas,
  }),
  z.strictObject({ ...state, ...sigmas }),
]);

export function writtenState(orbit: Exclude<OrbitSettings, { file: string }>): Float64Array {
  return 'smaKm' in orbit ? keplerToState(orbit) : Float64Array.of(...orbit.positionKm, ...orbit.velocityKmS);
}
