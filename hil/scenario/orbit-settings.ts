import { resolve } from 'node:path';
import { z } from 'zod';
import type { Centre } from '../../core/bodies.js';
import { ORBIT_FRAMES, type OrbitFrame, parseOrbitFrame } from '../../core/frames/orbit-frames.js';
import { textSetting } from '../../core/input/setting-types.js';
import { keplerToState } from '../../core/orbit/kepler.js';
import { GREATEST_SPEED_KM_S, GREATEST_START_KM } from '../../core/orbit/state-check.js';

/** Each centre's own limit is checked once the centre is known. */
const MAX_RADIUS_KM = GREATEST_START_KM.sun;

const MOST_FILES = 1000;

const angle = (meaning: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(-360).max(360).default(0).describe(meaning);
const vector = (limit: number): z.ZodArray<z.ZodNumber> => z.array(z.number().min(-limit).max(limit)).length(3);

const state = {
  positionKm: vector(MAX_RADIUS_KM).describe('Position from the centre at the epoch, on ICRF axes.'),
  velocityKmS: vector(GREATEST_SPEED_KM_S).describe('Velocity at the epoch.'),
};

const path = z.string().min(1);
const fromFiles = (
  meaning: string,
): z.ZodObject<{ file: z.ZodType<string | string[]>; frame: z.ZodOptional<z.ZodType<OrbitFrame>> }, z.core.$strict> =>
  z.strictObject({
    file: z.union([path, z.array(path).min(1).max(MOST_FILES)]).describe(`${meaning} A list of files adds up.`),
    frame: textSetting((text) => parseOrbitFrame(text, 'frame'))
      .optional()
      .describe(`The files' frame, whatever they say: ${ORBIT_FRAMES.join(', ')}.`),
  });

export const orbitSettingsSchema = z.union([
  z.strictObject({
    smaKm: z
      .number()
      .min(-MAX_RADIUS_KM)
      .max(MAX_RADIUS_KM)
      .describe('Semi-major axis, about the centre; negative for a hyperbola.'),
    ecc: z.number().min(0).max(1000).default(0).describe('Eccentricity; above 1 for a hyperbola.'),
    incDeg: z.number().min(0).max(180).default(0).describe("Inclination, to the ICRF's equator for every centre."),
    aopDeg: angle('Argument of periapsis.'),
    raanDeg: angle('Right ascension of the ascending node.'),
    taDeg: angle('True anomaly at the epoch.'),
  }),
  z.strictObject(state),
  fromFiles('An orbit file that covers the whole run: OEM, TLE, OMM, Horizons or FITS.'),
]);

export type OrbitSettings = z.output<typeof orbitSettingsSchema>;

const sigmas = {
  sigmaKm: z
    .number()
    .positive()
    .max(MAX_RADIUS_KM)
    .optional()
    .describe("The filter's starting 1σ on each position axis."),
  sigmaKmS: z.number().positive().max(10).optional().describe("The filter's starting 1σ on each velocity axis."),
};

export const estimateSettingsSchema = z.union([
  z.strictObject({
    smaErrorKm: z.number().min(-1e4).max(1e4).default(1).describe("How far the estimate's semi-major axis starts off."),
    ...sigmas,
  }),
  z.strictObject({
    positionErrorKm: z
      .number()
      .min(0)
      .max(MAX_RADIUS_KM)
      .describe('How far off it starts, in a direction drawn from the seed.'),
    velocityErrorKmS: z.number().min(0).max(1).default(0).describe('The same for its velocity.'),
    ...sigmas,
  }),
  z.strictObject({ ...state, ...sigmas }),
  fromFiles('An orbit file of any kind, whose state at the epoch is the estimate.').extend(sigmas),
]);

export type EstimateSettings = z.output<typeof estimateSettingsSchema>;

interface OrbitFiles {
  readonly file: string;
  /** The rest, if a list was given. */
  readonly moreFiles?: readonly string[];
}

/** Settings whose paths are absolute. `file` is always one path, which programs rely on. */
export type Located<Settings> = Settings extends { file: unknown } ? Omit<Settings, 'file'> & OrbitFiles : Settings;

export function withPathsFrom<Settings extends OrbitSettings | EstimateSettings>(
  baseDir: string,
  settings: Settings,
): Located<Settings> {
  if (!('file' in settings)) return settings as Located<Settings>;
  const [file, ...moreFiles] = [settings.file].flat().map((path) => resolve(baseDir, path));
  return { ...settings, file, ...(moreFiles.length > 0 && { moreFiles }) } as Located<Settings>;
}

export function pathsOf({ file, moreFiles = [] }: OrbitFiles): string[] {
  return [file, ...moreFiles];
}

/** The files of the true orbit, then those of the starting estimate. */
export function orbitPathsOf(scenario: {
  orbit?: Located<OrbitSettings>;
  estimate: Located<EstimateSettings>;
}): string[] {
  return [scenario.orbit, scenario.estimate].flatMap((settings) =>
    settings && 'file' in settings ? pathsOf(settings) : [],
  );
}

export function writtenState(orbit: Exclude<OrbitSettings, { file: unknown }>, centre: Centre): Float64Array {
  return 'smaKm' in orbit ? keplerToState(orbit, centre) : Float64Array.of(...orbit.positionKm, ...orbit.velocityKmS);
}
